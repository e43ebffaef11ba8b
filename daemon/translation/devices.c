#include "daemon/translation/devices.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "daemon/kernel/addresses.h"
#include "daemon/kernel/netlink.h"
#include "daemon/kernel/tunnel.h"
#include "daemon/model/translators.h"
#include "daemon/server/log.h"
#include "daemon/translation/fast_path.h"
#include "daemon/translation/tayga.h"

struct device {
	struct tayga tayga; /* with the fact that the device was set up for */
	struct device *next;
	unsigned int ifindex;
	bool has_bpf, is_doubted;
};

static struct device *devices;

static struct device *find(const char *name)
{
	struct device *device = devices;

	while (device && strcmp(device->tayga.translator.name, name) != 0)
		device = device->next;
	return device;
}

/* A tayga whose link has gone would spin, so it ends first. */
static void forget_devices(bool all)
{
	struct device **place = &devices;

	while (*place) {
		struct device *device = *place;

		if (!all && state_has(&device->tayga.translator) &&
		    link_by_index(device->ifindex)) {
			place = &device->next;
			continue;
		}
		*place = device->next;
		tayga_stop(&device->tayga);
		free(device);
	}
}

static int remove_old_links(void)
{
	size_t count;
	const struct link *links = links_all(&count);
	int error = 0;

	for (size_t i = 0; !error && i < count; i++)
		if (links[i].is_own && !translator_named(links[i].name))
			error = tunnel_remove(links[i].index);
	return error;
}

static int sync_link(const struct fact *translator, unsigned int *ifindex)
{
	const struct link *link = link_by_name(translator->name);
	int error = 0;

	if (!link)
		error = tunnel_make(translator->name, translator->value);
	else if (!link->is_own)
		error = -EEXIST;
	else if (!link->up || !find(link->name))
		error = tunnel_set_up(link->index, translator->value);
	*ifindex = link ? link->index : if_nametoindex(translator->name);
	return error;
}

static int sync_addresses(const struct fact *translator, unsigned int ifindex,
			  const struct array *addresses)
{
	const struct link *carrier = link_by_name(translator->interface);
	struct path ipv4 = translator_ipv4(translator);
	bool is_there = false;
	int error = 0;

	for (size_t i = 0; !error && i < addresses->count; i++) {
		const struct address *address = array_at(addresses, i);

		if (address->link_index != ifindex ||
		    address->family != AF_INET)
			continue;
		if (!memcmp(address->bytes, ipv4.destination,
			    sizeof(address->bytes)))
			is_there = true;
		else if (address->prefix_length == ipv4.prefix_length)
			error = address_change_ipv4(ifindex, address->bytes,
						    false);
	}
	if (!error && !is_there)
		error = address_change_ipv4(ifindex, ipv4.destination, true);
	if (!error && carrier)
		error = address_change_proxy(carrier->index,
					     translator->path.gateway, true);
	return error;
}

/* An earlier program would go on with the old addresses. */
static int attach_program(struct device *device)
{
	const struct fact *translator = &device->tayga.translator;
	int error = fast_path_attach(translator, device->ifindex);

	device->has_bpf = !error;
	if (error) {
		log_limited(
			"tayga translates all of %s's packets, since the BPF program cannot run: %s",
			translator->name, strerror(-error));
		error = tunnel_remove_programs(device->ifindex);
	}
	device->is_doubted = error != 0;
	return error;
}

static struct device *add_device(const struct fact *translator,
				 unsigned int ifindex)
{
	struct device *device = calloc(1, sizeof(*device));

	if (!device)
		return NULL;
	device->next = devices;
	device->ifindex = ifindex;
	device->is_doubted = true;
	devices = device;
	tayga_start(&device->tayga, translator);
	return device;
}

static int sync_device(const struct fact *translator,
		       const struct array *addresses)
{
	struct device *device = find(translator->name);
	unsigned int ifindex;
	int error = sync_link(translator, &ifindex);

	if (!error)
		error = sync_addresses(translator, ifindex, addresses);
	if (error)
		return error;
	if (!device)
		device = add_device(translator, ifindex);
	if (!device)
		return -ENOMEM;
	return device->is_doubted ? attach_program(device) : 0;
}

int devices_sync(const struct array *addresses)
{
	int first_error;

	forget_devices(false);
	first_error = remove_old_links();
	if (first_error)
		log_limited("cannot remove a translator's link: %s",
			    netlink_strerror(first_error));
	for_each_fact(translator, state_of_kind(FACT_TRANSLATOR)) {
		int error = sync_device(translator, addresses);

		if (error)
			log_limited(
				"cannot set %s up, which takes /dev/net/tun: %s",
				translator->name, netlink_strerror(error));
		if (!first_error)
			first_error = error;
	}
	return first_error;
}

void devices_doubt(void)
{
	for (struct device *device = devices; device; device = device->next)
		device->is_doubted = true;
}

static bool keeps_address(const struct fact *old)
{
	const struct fact *new =
		state_of_interface(FACT_TRANSLATOR, old->interface);

	return new && !memcmp(new->path.gateway, old->path.gateway,
			      sizeof(old->path.gateway));
}

int devices_withdraw(struct changes changes)
{
	int error = 0;

	for (size_t i = 0; !error && i < changes.count; i++) {
		const struct fact *fact = &changes.items[i].fact;
		const struct link *carrier;

		if (fact->kind != FACT_TRANSLATOR || keeps_address(fact))
			continue;
		carrier = link_by_name(fact->interface);
		if (carrier)
			error = address_change_proxy(carrier->index,
						     fact->path.gateway, false);
	}
	return error;
}

void devices_stop(void)
{
	forget_devices(true);
}

const char *device_means(const char *name)
{
	const struct device *device = find(name);
	bool has_tayga = device && device->tayga.pid;

	if (device && device->has_bpf)
		return has_tayga ? "bpf+tayga" : "bpf";
	return has_tayga ? "tayga" : "nothing";
}
