/* The stand-in's life, its clock, its disk, its workers and its events. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "tests/daemon/standin/standin.h"

struct standin *standin;
uint64_t standin_now = 1000000, standin_slept;
time_t standin_boot_date = 1790000000;

const bool kernel_can_count = true;

uint64_t clock_now(void)
{
	return standin_now;
}

void clock_sleep(unsigned int milliseconds)
{
	standin_now += milliseconds;
}

time_t clock_date(void)
{
	return standin_boot_date +
	       (time_t)((standin_now + standin_slept) / 1000);
}

/* No two calls give the same. */
int64_t clock_uptime(void)
{
	static int64_t calls;

	return (int64_t)(standin_now + standin_slept) * 1000000 +
	       ++calls % 1000000;
}

void kernel_random(void *bytes, size_t size)
{
	memset(bytes, (int)(standin_now % 251), size);
}

const char *kernel_error_text(int error)
{
	return error == -ENETUNREACH ? "Nexthop has invalid gateway" : NULL;
}

static void clear(struct standin *machine, enum filter_support filter)
{
	*machine =
		(struct standin){ .filter = filter,
				  .links = ARRAY_OF(struct standin_link),
				  .addresses = ARRAY_OF(struct address),
				  .main_routes = ARRAY_OF(struct host_route),
				  .routes = ARRAY_OF(struct fib_route),
				  .rules = ARRAY_OF(struct host_rule),
				  .marks = ARRAY_OF(struct incoming_mark),
				  .user_marks = ARRAY_OF(struct user_entry),
				  .connections = ARRAY_OF(struct connection),
				  .flows = ARRAY_OF(struct masqueraded),
				  .file = ARRAY_OF(char),
				  .events = ARRAY_OF(struct event),
				  .children = ARRAY_OF(struct standin_child) };
	for (size_t i = 0; i < FILTER_TABLES; i++)
		machine->tables[i][0] = machine->tables[i][1] =
			(struct array)ARRAY_OF(struct term);
	standin = machine;
}

void standin_boot(struct standin *machine, enum filter_support filter)
{
	clear(machine, filter);
	standin_add_link("all");
	standin_add_link("default");
	standin_set_sysctl("ipv4/conf/*/accept_redirects", "all", 1);
	standin_set_sysctl("ipv6/conf/*/accept_ra", "default", 1);
	standin_set_sysctl("ipv6/conf/*/mtu", "default", 1500);
	standin_set_sysctl("ipv6/neigh/*/proxy_delay", "default", 80);
	standin_add_link("lo");
}

void standin_boot_like(struct standin *machine, const struct standin *other)
{
	clear(machine, other->filter);
	for_each_item(const struct standin_link, each, &other->links) {
		struct standin_link link = { .link = each->link,
					     .proxy_list =
						     ARRAY_OF(uint8_t[16]) };

		link.link.group = 0;
		memcpy(link.sysctls, each->hosts_sysctls, sizeof(link.sysctls));
		memcpy(link.hosts_sysctls, each->hosts_sysctls,
		       sizeof(link.sysctls));
		if (!link.link.is_own)
			array_add(&machine->links, &link);
	}
	for_each_item(const struct address, address, &other->addresses)
		if (standin_link_at(address->link_index))
			array_add(&machine->addresses, address);
	array_append(&machine->main_routes, &other->main_routes);
	array_append(&machine->file, &other->file);
	machine->last_index = other->last_index;
}

void standin_end_process(void)
{
	for (size_t i = 0; i < FILTER_TABLES; i++)
		array_free(&standin->tables[i][true]);
	array_free(&standin->events);
	standin->heard = NULL;
	standin->has_crashed = false;
	standin->crash_in = standin->fail_in = 0;
}

void standin_free(struct standin *machine)
{
	struct array *arrays[] = { &machine->links,
				   &machine->addresses,
				   &machine->main_routes,
				   &machine->routes,
				   &machine->rules,
				   &machine->marks,
				   &machine->user_marks,
				   &machine->connections,
				   &machine->flows,
				   &machine->file,
				   &machine->events,
				   &machine->children,
				   NULL };

	for_each_item(struct standin_link, link, &machine->links)
		array_free(&link->proxy_list);
	for (size_t i = 0; arrays[i]; i++)
		array_free(arrays[i]);
	for (size_t i = 0; i < FILTER_TABLES; i++) {
		array_free(&machine->tables[i][0]);
		array_free(&machine->tables[i][1]);
	}
	standin_drop_maps(machine);
}

static int compare_host_rules(const void *a, const void *b)
{
	const struct host_rule *left = a, *right = b;

	return left->family != right->family
		       ? left->family - right->family
		       : fib_rule_compare(&left->rule, &right->rule);
}

static bool are_same_set(const struct array *a, const struct array *b,
			 array_compare_fn *compare)
{
	struct array sorted[2] = { { .item_size = a->item_size },
				   { .item_size = a->item_size } };
	bool is_same = a->count == b->count;

	array_append(&sorted[0], a);
	array_append(&sorted[1], b);
	array_sort(&sorted[0], compare);
	array_sort(&sorted[1], compare);
	for (size_t i = 0; is_same && i < a->count; i++)
		is_same = !compare(array_at(&sorted[0], i),
				   array_at(&sorted[1], i));
	array_free(&sorted[0]);
	array_free(&sorted[1]);
	return is_same;
}

static int compare_addresses(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct address));
}

static int compare_links(const void *a, const void *b)
{
	const struct standin_link *left = a, *right = b;
	int order = strcmp(left->link.name, right->link.name);

	if (!order)
		order = memcmp(left->sysctls, right->sysctls,
			       sizeof(left->sysctls));
	if (!order)
		order = memcmp(&left->program, &right->program,
			       sizeof(left->program));
	if (!order)
		order = left->link.group != right->link.group ||
			left->link.up != right->link.up ||
			left->mtu != right->mtu ||
			!array_equals(&left->proxy_list, &right->proxy_list);
	return order;
}

const char *standin_difference(const struct standin *a, const struct standin *b)
{
	for (size_t i = 0; i < FILTER_TABLES; i++)
		if (!array_equals(&a->tables[i][0], &b->tables[i][0]) ||
		    !array_equals(&a->tables[i][1], &b->tables[i][1]))
			return filter_tables[i].name;
	if (!are_same_set(&a->rules, &b->rules, compare_host_rules) ||
	    memcmp(a->lacks_main_rule, b->lacks_main_rule,
		   sizeof(a->lacks_main_rule)) != 0)
		return "the rules";
	if (!array_equals(&a->routes, &b->routes))
		return "the routes";
	if (!array_equals(&a->marks, &b->marks))
		return "the incoming marks";
	if (!array_equals(&a->user_marks, &b->user_marks) ||
	    a->default_mark != b->default_mark)
		return "the sockets' marks";
	if (!are_same_set(&a->addresses, &b->addresses, compare_addresses))
		return "the addresses";
	return are_same_set(&a->links, &b->links, compare_links)
		       ? NULL
		       : "the links or their settings";
}

int standin_write(void)
{
	if (standin->on_write)
		standin->on_write();
	standin->writes++;
	standin->has_crashed |= standin->crash_in && !--standin->crash_in;
	if (standin->has_crashed)
		return 1;
	return standin->keeps_failing ||
			       (standin->fail_in && !--standin->fail_in)
		       ? -ENOMEM
		       : 0;
}

int events_open(const char *socket_path, const struct account *helpers,
		event_fn *heard, void *context)
{
	(void)socket_path;
	(void)helpers;
	standin->heard = heard;
	standin->context = context;
	return 0;
}

void standin_tell(const struct event *event)
{
	if (standin->heard)
		array_add(&standin->events, event);
}

void events_catch_up(void)
{
	while (standin->events.count) {
		struct event event =
			*(struct event *)array_at(&standin->events, 0);

		array_remove(&standin->events, 0);
		standin->heard(standin->context, &event);
	}
}

void worker_add(enum lane lane, struct job *job)
{
	struct job **end = &standin->jobs[lane];

	while (*end)
		end = &(*end)->next;
	job->next = NULL;
	*end = job;
}

bool worker_wait(enum lane lane, unsigned int milliseconds)
{
	(void)milliseconds;
	while (standin->jobs[lane] && !standin->hangs[lane]) {
		struct job *job = standin->jobs[lane];

		standin->jobs[lane] = job->next;
		job->run(job);
		job->done(job);
	}
	return !standin->jobs[lane];
}

FILE *state_read(void)
{
	errno = ENOENT;
	return standin->file.count
		       ? fmemopen(standin->file.items, standin->file.count, "r")
		       : NULL;
}

/* A write that fails, or that a crash cuts, leaves the first half. */
int state_write_at(size_t offset, const char *bytes, size_t size)
{
	bool was_dead = standin->has_crashed;
	struct array *file = &standin->file;
	int error;

	if (was_dead || !size)
		return 0;
	error = standin->disk_is_full ? -ENOSPC : standin_write();
	for (size_t i = 0; i < (error ? size / 2 : size); i++) {
		if (offset + i < file->count)
			*(char *)array_at(file, offset + i) = bytes[i];
		else
			array_add(file, &bytes[i]);
	}
	return MIN(error, 0);
}

int state_replace(const char *bytes, size_t size)
{
	int error = standin->disk_is_full ? -ENOSPC : standin_write();
	struct array whole = { .items = strndup(bytes, size),
			       .item_size = 1,
			       .count = size,
			       .capacity = size };

	if (!error)
		array_swap(&whole, &standin->file);
	array_free(&whole);
	return MIN(error, 0);
}
