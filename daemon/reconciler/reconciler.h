/*
 * Brings the kernel into line with the plan. It alone knows the order of the steps, and
 * it alone tries again and repairs.
 */
#ifndef DAEMON_RECONCILER_RECONCILER_H
#define DAEMON_RECONCILER_RECONCILER_H

#include "daemon/model/plan.h"
#include "daemon/server/loop.h"

/*
 * The plan has a section for each network, and one under NET_ID_UNSET for all that concerns
 * several. A change then costs only the sections that it touches. No I/O.
 */
typedef void plan_fn(const struct model *model, uint32_t net_id,
		     struct plan *plan);

struct open_listener {
	struct path address;
	int fds[2]; /* UDP, and TCP */
};

/* Each mask has a PART_BIT() for each part. */
struct reconciler {
	struct model *model;
	plan_fn *plan;
	struct timer *wake; /* it starts this when it has news */

	struct array sections; /* as they were last applied, by netId */
	struct array
		stale; /* the netIds whose sections have to be made again */
	bool is_all_stale;
	unsigned int doubted; /* the kernel may have anything there */
	unsigned int waiting; /* for the state to be stored */
	unsigned int failed; /* they are doubted again at `retry_at` */
	uint64_t retry_at;
	unsigned int retry_ms;
	int errors[PARTS]; /* of the failed ones */
	uint64_t versions[PARTS]; /* each grows when its part changes */
	char problem[PROBLEM_BYTES]; /* the last failure, as a sentence */

	/* The rest belongs to the steps. */
	bool lacks_routes; /* the kernel has refused one, as for a gateway without a route */
	bool marks_sockets; /* the programs for that are attached */
	struct array settings; /* those that are still to be looked at */
	struct array listeners; /* of `struct open_listener` */
	struct device *devices;
	struct sweep *next_sweep, *sweep;
};

enum pass_kind {
	PASS_REPAIR, /* it goes on after a failure, logs it and tries again later */
	PASS_COMMAND, /* a failure ends it, and the caller undoes the change */
	PASS_CONFIG, /* the same, but a held lock or a refused route is only put off */
	PASS_RELOAD, /* the same, but once it may have opened anything, it goes on as a repair */
	PASS_LISTEN /* it only opens the resolver's sockets, which no traffic notices */
};

/* The facts are those that the last daemon has left. At first every part is doubted. */
void reconciler_init(struct reconciler *reconciler, struct model *model,
		     plan_fn *plan, struct timer *wake);

/* Ends its processes. The kernel keeps what it has. */
void reconciler_free(struct reconciler *reconciler);

/* Call it for each fact that has come or gone. */
void reconciler_follow(struct reconciler *reconciler,
		       const struct change *change);

/* Has the section made again, and that of NET_ID_UNSET with it. */
void reconciler_touch(struct reconciler *reconciler, uint32_t net_id);

/* Has the parts doubted after this time, or after an earlier retry's. */
void reconciler_retry(struct reconciler *reconciler, unsigned int parts,
		      unsigned int milliseconds);

/* `is_stored` says that no change of the facts is on its way to the disk. */
bool reconciler_has_work(struct reconciler *reconciler, bool is_stored,
			 uint64_t *due);
int reconcile(struct reconciler *reconciler, enum pass_kind kind,
	      bool is_stored);

bool reconciler_uses_table(const struct reconciler *reconciler,
			   uint32_t number);

/* The next check puts each translator's BPF program in place again. */
void translators_doubt_programs(struct reconciler *reconciler);

/* What translates on that link now: "bpf+tayga", "bpf", "tayga" or "nothing". */
const char *translator_means(const struct reconciler *reconciler,
			     const char *name);

/*
 * A sweep ends the connections and flows that changes have cut off. There may be very
 * many, so it runs in a thread. The next one also takes those from this address.
 */
void sweep_note_address(struct reconciler *reconciler,
			const struct address *lost);

/* Whether a change of this kind of fact can call for one. */
bool sweep_is_for(enum fact_kind kind);
bool sweep_is_due(const struct reconciler *reconciler);
void sweep_start(struct reconciler *reconciler);

#endif
