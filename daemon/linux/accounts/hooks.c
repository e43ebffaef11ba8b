#include <netinet/in.h>
#include <string.h>

#include <bpf/libbpf.h>
#include <linux/netfilter.h>

#include "daemon/linux/accounts/loader.h"
#include "daemon/linux/bpf/netfilter.h"
#include "daemon/linux/bpf/object.h"
#include "daemon/server/log.h"

/* Before fragments are joined, and after every firewall has had its say. */
#define FIRST (-500)
#define LAST 500

BPF_OBJECT(netfilter);

static const struct {
	const char *program;
	struct netfilter_hook hook;
} hooks[] = {
	{ "hook_ingress", { "in4", NFPROTO_IPV4, NF_INET_PRE_ROUTING, FIRST } },
	{ "hook_ingress", { "in6", NFPROTO_IPV6, NF_INET_PRE_ROUTING, FIRST } },
	{ "hook_egress", { "out4", NFPROTO_IPV4, NF_INET_POST_ROUTING, LAST } },
	{ "hook_egress", { "out6", NFPROTO_IPV6, NF_INET_POST_ROUTING, LAST } },
	{ "hook_forward", { "forward4", NFPROTO_IPV4, NF_INET_FORWARD, LAST } },
	{ "hook_forward", { "forward6", NFPROTO_IPV6, NF_INET_FORWARD, LAST } },
	{ 0 },
};

static int load_and_attach(struct bpf_object *object, const struct pins *pins)
{
	int error;

	for (struct bpf_program *each = bpf_object__next_program(object, NULL);
	     each; each = bpf_object__next_program(object, each))
		netfilter_set_type(each);
	error = object_load(object, pins);
	for (size_t i = 0; !error && hooks[i].program; i++)
		error = netfilter_attach(pins, &hooks[i].hook,
					 bpf_object__find_program_by_name(
						 object, hooks[i].program));
	return error;
}

bool hooks_attach(const struct pins *pins)
{
	struct bpf_object *object = NULL;
	int error;

	if (!netfilter_has_bpf()) {
		log_line(
			"--cgroup: using x_tables for totals and quotas; to do without takes Linux 6.4 with CONFIG_DEBUG_INFO_BTF");
		return false;
	}
	error = object_open(&object, netfilter_bytes, netfilter_size);
	if (!error)
		error = load_and_attach(object, pins);
	bpf_object__close(object);
	if (error)
		log_line(
			"--cgroup: using x_tables for totals and quotas, since netfilter refused their programs: %s",
			strerror(-error));
	return !error;
}

void hooks_detach(const struct pins *pins)
{
	for (size_t i = 0; hooks[i].program; i++)
		netfilter_detach(pins, &hooks[i].hook);
}
