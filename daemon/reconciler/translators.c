/* The steps for what a translator needs: its link, its addresses, its BPF program and tayga. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/model/host/host.h"
#include "daemon/reconciler/steps.h"
#include "daemon/server/log.h"

struct device {
	struct device *next;
	struct translator translator;
	unsigned int ifindex; /* 0 until the link is set up */
	bool has_bpf, has_right_program;

	const struct model *model;
	pid_t tayga; /* 0 unless it runs */
	struct watch output;
	char last_words[160];
	struct timer restart;
	struct backoff backoff;
};

static void stop_tayga(struct device *device)
{
	timer_stop(&device->restart);
	if (!device->tayga)
		return;
	loop_unwatch(&device->output);
	close(device->output.fd);
	spawn_end(device->tayga);
	device->tayga = 0;
}

/* Its output is buffered, so this hears only what it says as it ends. */
static void on_output(struct watch *watch, uint32_t events)
{
	struct device *device = CONTAINER_OF(watch, struct device, output);
	char bytes[4096];
	ssize_t size = recv(watch->fd, bytes, sizeof(bytes) - 1, MSG_DONTWAIT);

	(void)events;
	if (size > 0) {
		bytes[size - (bytes[size - 1] == '\n')] = '\0';
		snprintf(device->last_words, sizeof(device->last_words),
			 ": %.150s",
			 strrchr(bytes, '\n') ? strrchr(bytes, '\n') + 1
					      : bytes);
	} else if (!size || errno != EAGAIN) {
		log_limited("tayga has ended on %s%s", device->translator.name,
			    device->last_words);
		stop_tayga(device);
		timer_start(&device->restart, backoff_next(&device->backoff));
		/* The next pass makes the link anew, as after any removal. */
		if (tunnel_is_outdated(device->ifindex))
			log_step("replace a translator's link",
				 tunnel_remove(device->ifindex));
	}
}

static void start_tayga(struct timer *timer)
{
	struct device *device = CONTAINER_OF(timer, struct device, restart);
	pid_t pid = 0;
	int error = tayga_spawn(&device->model->config->helpers,
				&device->translator, &device->output.fd, &pid);

	device->backoff.started_at = clock_now();
	*device->last_words = '\0';
	if (!error) {
		device->tayga = pid;
		error = loop_watch(&device->output, EPOLLIN);
	}
	if (!error)
		return;
	log_limited("cannot start tayga on %s: %s", device->translator.name,
		    strerror(-error));
	stop_tayga(device);
	timer_start(timer, BACKOFF_LONGEST_MS);
}

static struct device *find(const struct reconciler *reconciler,
			   const char *name)
{
	struct device *device = reconciler->devices;

	while (device && strcmp(device->translator.name, name) != 0)
		device = device->next;
	return device;
}

static struct device *add_device(struct reconciler *reconciler,
				 const struct translator *translator)
{
	struct device *device = malloc(sizeof(*device));

	if (device)
		*device = (struct device){ .next = reconciler->devices,
					   .translator = *translator,
					   .model = reconciler->model,
					   .output.ready = on_output,
					   .restart.expired = start_tayga };
	return device ? reconciler->devices = device : NULL;
}

static void remove_device(struct device **place)
{
	struct device *device = *place;

	*place = device->next;
	stop_tayga(device);
	free(device);
}

void translators_adopt(struct reconciler *reconciler)
{
	for_each_fact(fact, reconciler->model, FACT_TRANSLATOR) {
		struct translator translator = translator_of(fact);

		add_device(reconciler, &translator);
	}
}

void translators_free(struct reconciler *reconciler)
{
	while (reconciler->devices)
		remove_device(&reconciler->devices);
}

static int change_proxy(const struct model *model,
			const struct translator *translator, bool add)
{
	const struct link *carrier = link_by_name(model, translator->carrier);

	return carrier ? address_change_proxy(carrier->index, translator->ipv6,
					      add)
		       : 0;
}

/* A tayga whose link has gone would spin, so that one ends too. */
int translators_withdraw(struct pass *pass, enum part part)
{
	for (struct device **place = &pass->reconciler->devices; *place;) {
		struct device *device = *place;
		const struct translator *new = config_find(
			&pass->new.parts[part], device->translator.name);
		int error = 0;

		if (device->ifindex &&
		    !link_by_index(pass->model, device->ifindex)) {
			stop_tayga(device);
			device->ifindex = 0;
		}
		if (new && !memcmp(new, &device->translator, sizeof(*new))) {
			place = &device->next;
			continue;
		}
		if (!new || memcmp(new->ipv6, device->translator.ipv6,
				   sizeof(new->ipv6)) != 0)
			error = change_proxy(pass->model, &device->translator,
					     false);
		if (error)
			return error;
		remove_device(place);
	}
	return 0;
}

static int set_link_up(const struct model *model, const struct device *device,
		       unsigned int *ifindex)
{
	const struct translator *translator = &device->translator;
	const struct link *link = link_by_name(model, translator->name);

	if (!link)
		return tunnel_make(translator->name, translator->mtu, ifindex);
	*ifindex = link->index;
	if (!link->is_own)
		return -EEXIST;
	return link->up && device->ifindex
		       ? 0
		       : tunnel_set_up(link->index, translator->mtu);
}

static int set_addresses(const struct model *model,
			 const struct translator *translator,
			 unsigned int ifindex)
{
	bool is_there = false;
	int error = 0;

	for_each_item(const struct address, address, &model->host.addresses) {
		if (error || address->link_index != ifindex ||
		    address->family != AF_INET)
			continue;
		if (!memcmp(address->bytes, translator->ipv4,
			    sizeof(translator->ipv4)))
			is_there = true;
		else if (address->prefix_length == 32)
			error = address_change_ipv4(ifindex, address->bytes,
						    false);
	}
	if (!error && !is_there)
		error = address_change_ipv4(ifindex, translator->ipv4, true);
	return error ? error : change_proxy(model, translator, true);
}

/* An earlier program would go on with the old addresses. */
static int attach_program(struct device *device)
{
	int error = fast_path_attach(&device->translator, device->ifindex);

	device->has_bpf = !error;
	if (error) {
		log_limited(
			"tayga translates all of %s's packets, since the BPF program cannot run: %s",
			device->translator.name, strerror(-error));
		error = tunnel_remove_programs(device->ifindex);
	}
	device->has_right_program = !error;
	return error;
}

static int start_device(struct pass *pass, const struct translator *translator)
{
	struct device *device = find(pass->reconciler, translator->name);
	unsigned int ifindex = 0;
	int error;

	if (!device && !pass->is_stored)
		return -EINPROGRESS;
	if (!device)
		device = add_device(pass->reconciler, translator);
	error = device ? set_link_up(pass->model, device, &ifindex) : -ENOMEM;
	if (!error)
		error = set_addresses(pass->model, translator, ifindex);
	if (error)
		return error;
	if (!device->ifindex) {
		device->ifindex = ifindex;
		device->has_right_program = false;
		start_tayga(&device->restart);
	}
	return device->has_right_program ? 0 : attach_program(device);
}

/* One that fails holds up no other, and no start of the daemon. */
int translators_start(struct pass *pass, enum part part)
{
	int error = 0;

	for_each_item(const struct link, link, &pass->model->host.links)
		if (!error && link->is_own &&
		    !config_find(&pass->new.parts[part], link->name))
			error = tunnel_remove(link->index);
	for_each_item(const struct translator, translator,
		      &pass->new.parts[part]) {
		int result = start_device(pass, translator);

		if (result && (!error || error == -EINPROGRESS))
			error = result;
	}
	if (!error || error == -EINPROGRESS || pass->kind == PASS_REPAIR)
		return error;
	pass->reconciler->doubted |= PART_BIT(part);
	return 0;
}

void translators_doubt_programs(struct reconciler *reconciler)
{
	for (struct device *device = reconciler->devices; device;
	     device = device->next)
		device->has_right_program = false;
}

const char *translator_means(const struct reconciler *reconciler,
			     const char *name)
{
	const struct device *device = find(reconciler, name);
	bool has_tayga = device && device->tayga;

	if (device && device->has_bpf)
		return has_tayga ? "bpf+tayga" : "bpf";
	return has_tayga ? "tayga" : "nothing";
}
