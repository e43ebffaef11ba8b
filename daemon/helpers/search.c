#include "daemon/helpers/search.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/helpers/upstream.h"
#include "daemon/helpers/zones.h"
#include "daemon/server/loop.h"

#define FAMILIES 2
/* Some servers never answer for one family. With the other's addresses, that is enough. */
#define PATIENCE_MS 1000
/* Servers that fail sooner are not silent, and may know a name in the next domain. */
#define QUICK_FAILURE_MS 3000

static const struct {
	int family;
	uint16_t type;
} kinds[FAMILIES] = { { AF_INET6, ns_t_aaaa }, { AF_INET, ns_t_a } };

/* The question for one family. */
struct part {
	struct asker asker; /* first, so that an asker is its part */
	struct search *search;
	size_t count;
	struct host_address addresses[NAMES_MAX_ADDRESSES / FAMILIES];
};

struct search {
	struct timer next_step; /* first, so that a timer is its search */
	struct helper_message request;
	void (*done)(const struct helper_message *result);
	struct part parts[FAMILIES];
	uint32_t names_tried, waiting;
	uint64_t started_at;
	bool is_whole_name; /* it takes no search domain */
	int error;
};

static void finish(struct search *search)
{
	struct helper_message result = { .kind = MESSAGE_ADDRESSES,
					 .id = search->request.id,
					 .error = search->error };

	for (size_t i = 0; i < FAMILIES; i++) {
		upstream_withdraw(&search->parts[i].asker);
		for (size_t j = 0; j < search->parts[i].count; j++)
			result.addresses[result.count++] =
				search->parts[i].addresses[j];
	}
	search->done(&result);
	free(search);
}

static void take_answer(struct asker *asker, const struct dns_answer *answer)
{
	struct part *part = (struct part *)(void *)asker;
	struct search *search = part->search;

	if (answer)
		part->count =
			dns_read_addresses(answer, part->addresses,
					   NAMES_MAX_ADDRESSES / FAMILIES);
	else
		search->error = EAGAIN;
	if (!--search->waiting)
		timer_start(&search->next_step, 0);
	else if (part->count)
		timer_start(&search->next_step, PATIENCE_MS);
}

/* A name with a dot is tried alone first, and one without a dot last. */
static bool next_name(struct search *search, const struct network *network,
		      char *name, size_t size)
{
	const char *host = search->request.text;
	uint32_t domains = network && !search->is_whole_name
				   ? network->service.domain_count
				   : 0;
	uint32_t turn = search->names_tried++,
		 alone = strchr(host, '.') ? 0 : domains;

	if (turn > domains)
		return false;
	if (turn == alone)
		snprintf(name, size, "%s", host);
	else
		snprintf(name, size, "%s.%s", host,
			 network->service
				 .domains[turn > alone ? turn - 1 : turn]);
	return true;
}

static void ask_for_part(struct search *search, struct asker *asker,
			 const struct dns_key *key)
{
	const struct helper_message *request = &search->request;
	struct network *network =
		network_for_name(request->net_id, request->by_zone, key);
	const struct dns_answer *cached = NULL;
	uint32_t age;

	if (network)
		cached = cache_find(&network->cache, key, network_now(), &age);
	if (cached || !network ||
	    !upstream_ask(network, key, claimant_of_user(request->uid), asker))
		take_answer(asker, cached);
	if (!network)
		search->error = EDESTADDRREQ;
}

static void ask(struct search *search, const char *name)
{
	/* This holds the next step back until both questions have been put. */
	search->waiting = 1;
	for (size_t i = 0; i < FAMILIES; i++) {
		struct asker *asker = &search->parts[i].asker;
		struct dns_answer *own;
		struct dns_key key;

		if ((search->request.family &&
		     search->request.family != kinds[i].family) ||
		    !dns_make_key(name, kinds[i].type, &key))
			continue;
		search->waiting++;
		if (!zones_is_local(&key)) {
			ask_for_part(search, asker, &key);
			continue;
		}
		own = zones_answer_local(&key);
		take_answer(asker, own);
		free(own);
	}
	if (!--search->waiting)
		timer_start(&search->next_step, 0);
}

static bool is_over(const struct search *search)
{
	return search->parts[0].count || search->parts[1].count ||
	       (search->error != ENODATA &&
		clock_now() - search->started_at >= QUICK_FAILURE_MS);
}

static void take_step(struct timer *timer)
{
	struct search *search = (struct search *)(void *)timer;
	const struct network *network = network_get(search->request.net_id);
	char name[HELPER_TEXT_SIZE + NAMES_DOMAIN_SIZE];

	/* What a tunnel has failed to answer must not go on to the default network. */
	if (search->error != ENODATA)
		search->request.by_zone = false;
	if (!is_over(search) && next_name(search, network, name, sizeof(name)))
		ask(search, name);
	else
		finish(search);
}

/* An address needs no server. Returns whether the text is one. */
static bool read_address(const struct helper_message *request,
			 struct helper_message *result)
{
	for (size_t i = 0; i < FAMILIES; i++) {
		if (inet_pton(kinds[i].family, request->text,
			      result->addresses->bytes) != 1)
			continue;
		result->addresses->family = (uint32_t)kinds[i].family;
		result->count =
			!request->family || request->family == kinds[i].family;
		result->error = ENODATA;
		return true;
	}
	return false;
}

void search_start(const struct helper_message *request,
		  void (*done)(const struct helper_message *result))
{
	struct helper_message result = { .kind = MESSAGE_ADDRESSES,
					 .id = request->id,
					 .error = EINVAL };
	struct search *search;
	struct dns_key key;

	if (read_address(request, &result) ||
	    !dns_make_key(request->text, ns_t_a, &key)) {
		done(&result);
		return;
	}
	search = malloc(sizeof(*search));
	if (!search) {
		result.error = EAGAIN;
		done(&result);
		return;
	}
	*search = (struct search){ .next_step.expired = take_step,
				   .request = *request,
				   .done = done,
				   .started_at = clock_now(),
				   .error = ENODATA };
	search->is_whole_name = zones_is_local(&key) ||
				request->text[strlen(request->text) - 1] == '.';
	for (size_t i = 0; i < FAMILIES; i++)
		search->parts[i] = (struct part){ .asker.answered = take_answer,
						  .search = search };
	timer_start(&search->next_step, 0);
}
