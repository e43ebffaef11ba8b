/* The stand-in's links, with their addresses and settings. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <unistd.h>

#include <linux/rtnetlink.h>

#include "daemon/config/config.h"
#include "daemon/facts/fact.h"
#include "tests/daemon/standin/standin.h"

#define PSEUDO_LINKS 2

static const char *const sysctl_names[STANDIN_SYSCTLS] = {
	"ipv4/conf/*/forwarding",
	"ipv6/conf/*/forwarding",
	"ipv4/conf/*/rp_filter",
	"ipv4/conf/*/src_valid_mark",
	"ipv6/conf/*/use_oif_addrs_only",
	"ipv6/conf/*/accept_ra",
	"ipv4/conf/*/accept_redirects",
	"ipv6/conf/*/proxy_ndp",
	"ipv6/neigh/*/proxy_delay",
	"ipv6/conf/*/mtu",
	"ipv4/fwmark_reflect",
	"ipv6/fwmark_reflect",
	"ipv4/tcp_fwmark_accept",
};

static size_t sysctl_index(const char *name)
{
	size_t i = 0;

	while (strcmp(sysctl_names[i], name) != 0)
		if (++i == STANDIN_SYSCTLS)
			abort();
	return i;
}

struct standin_link *standin_link(const char *name)
{
	return config_find(&standin->links, name);
}

struct standin_link *standin_link_at(unsigned int index)
{
	for_each_item(struct standin_link, each, &standin->links)
		if (index && each->link.index == index)
			return each;
	return NULL;
}

static void tell_of(const struct standin_link *each, bool present)
{
	standin_tell(
		&(struct event){ EVENT_LINK, present, .link = each->link });
}

static struct standin_link *make_link(const char *name, unsigned int index)
{
	struct standin_link new = {
		.link = { .index = index, .up = true, .carrier = true },
		.proxy_list = ARRAY_OF(uint8_t[16])
	};
	const struct standin_link *model = standin_link("default");

	fact_set_interface(new.link.name, name);
	if (model) {
		memcpy(new.sysctls, model->sysctls, sizeof(new.sysctls));
		memcpy(new.hosts_sysctls, model->hosts_sysctls,
		       sizeof(new.sysctls));
	}
	array_add(&standin->links, &new);
	return standin_link(name);
}

void standin_add_link(const char *name)
{
	if (!standin_link(name))
		tell_of(make_link(name, standin->links.count < PSEUDO_LINKS
						? 0
						: ++standin->last_index),
			true);
}

static void change_address(const struct address *address, bool present)
{
	bool has_others = false;

	for (size_t i = standin->addresses.count; i-- > 0;) {
		const struct address *each = array_at(&standin->addresses, i);

		if (!memcmp(each, address, sizeof(*each)))
			array_remove(&standin->addresses, i);
		else
			has_others |= each->link_index == address->link_index &&
				      each->family == address->family;
	}
	if (present)
		array_add(&standin->addresses, address);
	else if (!has_others && address->family == AF_INET)
		standin_drop_routes(address->link_index, AF_INET);
	standin_tell(
		&(struct event){ EVENT_ADDRESS, present, .address = *address });
}

/* A link that goes down keeps only its IPv4 addresses. */
static void drop_what_it_has(struct standin_link *each, bool keeps_ipv4)
{
	for (size_t i = standin->addresses.count; i-- > 0;) {
		struct address address =
			*(struct address *)array_at(&standin->addresses, i);

		if (address.link_index == each->link.index &&
		    (!keeps_ipv4 || address.family == AF_INET6))
			change_address(&address, false);
	}
	standin_drop_routes(each->link.index, 0);
	array_free(&each->proxy_list);
}

void standin_remove_link(const char *name)
{
	struct standin_link *each = standin_link(name);

	if (!each)
		return;
	drop_what_it_has(each, false);
	tell_of(each, false);
	array_remove(
		&standin->links,
		(size_t)(each - (struct standin_link *)standin->links.items));
}

void standin_set_link(const char *name, bool up, bool carrier)
{
	struct standin_link *each = standin_link(name);

	if (!each)
		return;
	each->link.up = up;
	each->link.carrier = up && carrier;
	tell_of(each, true);
	if (!up)
		drop_what_it_has(each, true);
}

static struct path numbered(uint8_t family, uint8_t number, uint8_t host)
{
	uint8_t ipv4[16] = { 10, number, 0, host },
		ipv6[16] = { 0x20, 1, 0xd, 0xb8, 0, number, [15] = host };

	return host_prefix(family, family == AF_INET ? ipv4 : ipv6);
}

static void change_main(const struct fib_route *route, bool present)
{
	struct host_route new = { .route = *route,
				  .type = RTN_UNICAST,
				  .metric = route->ifindex };

	for (size_t i = standin->main_routes.count; i-- > 0;)
		if (!fib_route_compare(array_at(&standin->main_routes, i),
				       route))
			array_remove(&standin->main_routes, i);
	if (present)
		array_add(&standin->main_routes, &new);
	standin_tell(&(struct event){ EVENT_ROUTE, present,
				      .is_by_others = true, .route = new });
}

void standin_set_address(const char *name, uint8_t family, uint8_t number,
			 bool present)
{
	const struct standin_link *each = standin_link(name);
	struct path own = numbered(family, number, 2);
	struct address address = { .family = family,
				   .prefix_length =
					   family == AF_INET ? 24 : 64 };
	struct fib_route subnet = { prefix_of(family, own.destination,
					      address.prefix_length),
				    .table = RT_TABLE_MAIN };

	if (!each || !each->link.up)
		return;
	subnet.ifindex = address.link_index = each->link.index;
	memcpy(address.bytes, own.destination, sizeof(address.bytes));
	change_address(&address, present);
	change_main(&subnet, present);
}

void standin_set_router(const char *name, uint8_t family, uint8_t number,
			bool present)
{
	const struct standin_link *each = standin_link(name);
	struct fib_route route = { .path = { .hop = HOP_GATEWAY,
					     .family = family },
				   .table = RT_TABLE_MAIN };

	if (!each || !each->link.up)
		return;
	route.ifindex = each->link.index;
	memcpy(route.path.gateway, numbered(family, number, 1).destination,
	       sizeof(route.path.gateway));
	change_main(&route, present);
}

void standin_advertise(const char *name, bool with_nat64)
{
	const struct standin_link *each = standin_link(name);
	struct event event = { .kind = EVENT_ADVERTISEMENT };

	if (!each || !each->link.carrier)
		return;
	event.index = each->link.index;
	event.advertisement.prefix_count = 1;
	event.advertisement.prefixes[0] =
		(struct advertised_prefix){ { 96, { 0, 0x64, 0xff, 0x9b } },
					    with_nat64 ? 65528 : 0 };
	standin_tell(&event);
}

void standin_carry(const char *name, uint64_t sent, uint64_t received)
{
	struct standin_link *each = standin_link(name);

	each->packets[TX] += sent;
	each->packets[RX] += received;
	if (each->tap && sent)
		eventfd_write(each->tap, 1);
}

int link_read_packets(unsigned int ifindex, uint64_t packets[2])
{
	const struct standin_link *each = standin_link_at(ifindex);

	if (each)
		memcpy(packets, each->packets, sizeof(each->packets));
	return each ? 0 : -ENODEV;
}

int link_open_tap(unsigned int ifindex)
{
	struct standin_link *each = standin_link_at(ifindex);

	if (each)
		each->tap = eventfd(0, 0);
	return each ? each->tap : -ENODEV;
}

void link_close_tap(int fd)
{
	for_each_item(struct standin_link, each, &standin->links)
		if (each->tap == fd)
			each->tap = 0;
	close(fd);
}

void standin_miss_router(const char *name, uint8_t number)
{
	standin_tell(&(struct event){
		EVENT_NEIGHBOUR,
		.neighbour = { standin_link(name)->link.index,
			       numbered(AF_INET, number, 1) } });
}

bool neighbour_check(const struct neighbour *neighbour)
{
	const struct standin_link *each = standin_link_at(neighbour->ifindex);

	return each && !each->has_silent_router;
}

int links_list(struct array *links)
{
	for_each_item(const struct standin_link, each, &standin->links)
		if (each->link.index)
			array_add(links, &each->link);
	return 0;
}

int links_wait_for_kernel(void)
{
	return 0;
}

void link_read_offloads(const struct link *link, uint8_t unsegmented[2])
{
	unsegmented[0] = unsegmented[1] = link->index == LOOPBACK_INDEX;
}

int addresses_list(struct array *addresses)
{
	array_append(addresses, &standin->addresses);
	return 0;
}

/* Gives NULL with the result, unless the write is to be made. */
static struct standin_link *link_to_write(unsigned int ifindex, int *error)
{
	struct standin_link *each = standin_link_at(ifindex);
	int result = standin_write();

	*error = result ? MIN(result, 0) : each ? 0 : -ENODEV;
	return result ? NULL : each;
}

int link_set_group(unsigned int ifindex, uint32_t group)
{
	int error;
	struct standin_link *each = link_to_write(ifindex, &error);

	if (each)
		each->link.group = group;
	if (each && each->link.up)
		tell_of(each, true);
	return error;
}

int address_change_ipv4(unsigned int ifindex, const uint8_t bytes[4], bool add)
{
	struct address address = { .link_index = ifindex,
				   .family = AF_INET,
				   .prefix_length = 32 };
	int error;

	memcpy(address.bytes, bytes, 4);
	if (link_to_write(ifindex, &error))
		change_address(&address, add);
	return error;
}

static int compare_ipv6(const void *a, const void *b)
{
	return memcmp(a, b, 16);
}

int address_change_proxy(unsigned int ifindex, const uint8_t bytes[16],
			 bool add)
{
	int error;
	struct standin_link *each = link_to_write(ifindex, &error);

	if (each && add)
		array_find_or_insert(&each->proxy_list, bytes, compare_ipv6);
	else if (each)
		array_delete(&each->proxy_list, bytes, compare_ipv6);
	return add || error != -ENODEV ? error : 0;
}

/* A write to the forwarding of `all` sets that of each link. */
static void set_value(size_t index, const char *interface, int value,
		      bool by_host)
{
	for_each_item(struct standin_link, each, &standin->links) {
		if (strcmp(each->link.name, interface) != 0 &&
		    (index > 1 || strcmp(interface, "all") != 0))
			continue;
		each->sysctls[index] = value;
		if (by_host)
			each->hosts_sysctls[index] = value;
	}
	if (strstr(sysctl_names[index], "rp_filter"))
		standin_tell(&(struct event){ .kind = EVENT_RP_FILTER });
}

void standin_set_sysctl(const char *name, const char *interface, int value)
{
	set_value(sysctl_index(name), interface, value, true);
}

int sysctl_get(const char *name, const char *interface, int *value)
{
	const struct standin_link *each = standin_link(interface);

	if (each)
		*value = each->sysctls[sysctl_index(name)];
	return each ? 0 : -ENOENT;
}

int sysctl_set(const char *name, const char *interface, int value)
{
	int old = 0, error = sysctl_get(name, interface, &old);

	if (error || old == value)
		return error;
	error = standin_write();
	if (!error)
		set_value(sysctl_index(name), interface, value, false);
	return MIN(error, 0);
}

int tunnel_make(const char *name, uint32_t mtu, unsigned int *ifindex)
{
	const struct standin_link *twin =
		standin->twin ? config_find(&standin->twin->links, name) : NULL;
	struct standin_link *each;
	int error = standin_link(name) ? -EBUSY : standin_write();

	if (error)
		return error < 0 ? error : -EIO;
	*ifindex = twin ? twin->link.index : ++standin->last_index;
	each = make_link(name, *ifindex);
	each->link.is_own = true;
	each->mtu = mtu;
	each->sysctls[sysctl_index("ipv6/conf/*/accept_ra")] = 0;
	tell_of(each, true);
	return 0;
}

int tunnel_set_up(unsigned int ifindex, uint32_t mtu)
{
	int error;
	struct standin_link *each = link_to_write(ifindex, &error);

	if (each) {
		each->mtu = mtu;
		standin_set_link(each->link.name, true, true);
	}
	return error;
}

int tunnel_remove(unsigned int ifindex)
{
	int error;
	struct standin_link *each = link_to_write(ifindex, &error);

	if (each)
		standin_remove_link(each->link.name);
	return error == -ENODEV ? 0 : error;
}

bool tunnel_is_outdated(unsigned int ifindex)
{
	(void)ifindex;
	return false;
}

/* The daemon takes a failure for a kernel without BPF, so only a crash stops this. */
int fast_path_attach(const struct translator *translator, unsigned int ifindex)
{
	struct standin_link *each = standin_link_at(ifindex);

	if (each && !standin->has_crashed)
		each->program = *translator;
	return each ? 0 : -ENODEV;
}

int tunnel_remove_programs(unsigned int ifindex)
{
	return fast_path_attach(&(struct translator){ .mtu = 0 }, ifindex);
}
