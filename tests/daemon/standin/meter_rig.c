#include "tests/daemon/standin/meter_rig.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <sqlite3.h>

static struct {
	enum disk state;
	bool is_dying;
	unsigned int writes_left;
} disk;

static int fail(int error)
{
	errno = error;
	return -1;
}

static bool is_dead(void)
{
	if (!disk.is_dying || !disk.writes_left)
		return disk.is_dying;
	disk.writes_left--;
	return false;
}

static int disk_open(const char *path, int flags, int mode)
{
	if (disk.state == DISK_IS_BROKEN)
		return fail(EIO);
	if (disk.state == DISK_IS_READ_ONLY && (flags & O_ACCMODE) != O_RDONLY)
		return fail(EROFS);
	return open(path, flags, mode);
}

static ssize_t disk_write(int fd, const void *bytes, size_t size, off_t at)
{
	struct stat status;

	if (is_dead())
		return fail(EIO);
	if (disk.state == DISK_IS_FULL && !fstat(fd, &status) &&
	    at + (off_t)size > status.st_blocks * 512)
		return fail(ENOSPC);
	return pwrite(fd, bytes, size, at);
}

static int disk_truncate(int fd, off_t size)
{
	return is_dead() ? fail(EIO) : ftruncate(fd, size);
}

static int disk_unlink(const char *path)
{
	return is_dead() ? fail(EIO) : unlink(path);
}

void disk_set(enum disk state)
{
	sqlite3_vfs *system = sqlite3_vfs_find(NULL);

	disk.state = state;
	if (system->xSetSystemCall(system, "open",
				   (sqlite3_syscall_ptr)disk_open) ||
	    system->xSetSystemCall(system, "pwrite64",
				   (sqlite3_syscall_ptr)disk_write) ||
	    system->xSetSystemCall(system, "ftruncate",
				   (sqlite3_syscall_ptr)disk_truncate) ||
	    system->xSetSystemCall(system, "unlink",
				   (sqlite3_syscall_ptr)disk_unlink))
		abort();
}

void disk_damage(const char *name, enum damage how)
{
	char path[128], noise[4096];
	struct stat status;
	int fd;

	snprintf(path, sizeof(path), "%s/usage/%s", rig_usage_folder, name);
	memset(noise, 0x5a, sizeof(noise));
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0 || fstat(fd, &status))
		abort();
	if (how == DAMAGE_REMOVES ? unlink(path)
	    : how < DAMAGE_HEADER
		    ? ftruncate(fd,
				how == DAMAGE_HALVES ? status.st_size / 2 : 0)
		    : pwrite(fd, noise, sizeof(noise),
			     how == DAMAGE_HEADER ? 0 : 4096) < 0)
		abort();
	close(fd);
}

void end_daemon(unsigned int writes)
{
	disk_set(disk.state);
	disk.is_dying = standin->has_crashed = true;
	disk.writes_left = writes;
	rig_stop();
	disk.is_dying = false;
}

void power_off(int64_t seconds)
{
	standin_drop_maps(standin);
	standin_boot_date += seconds;
}

static void tell_of_clock(void)
{
	standin_tell(&(struct event){ .kind = EVENT_CLOCK_SET });
	if (rig_daemon)
		rig_run();
}

void clock_step(int64_t seconds)
{
	standin_boot_date += seconds;
	tell_of_clock();
}

void machine_sleep(int64_t seconds)
{
	standin_slept += 1000 * (uint64_t)seconds;
	tell_of_clock();
}

void clock_set(const char *text)
{
	struct tm date = { .tm_isdst = -1 };

	if (!strptime(text, "%F %R", &date))
		abort();
	clock_step(mktime(&date) - clock_date());
}

static uint32_t modem_slot(void)
{
	uint32_t slot = 1;

	while (strcmp(standin->maps.shared->interfaces[slot].name, "rmnet0") !=
	       0)
		slot++;
	return slot;
}

bool modem_is_closed(void)
{
	return interface_is_closed(&standin->maps, modem_slot());
}

static void receive(struct counters *counters, uint64_t bytes)
{
	counters->way[RX].bytes += bytes;
	counters->way[RX].packets++;
}

static void bill(int64_t uid, uint64_t tag, uint64_t bytes)
{
	struct client_key client = { .client = tag, .slot = modem_slot() };
	struct client_row clients_row = { .made_at = (uint64_t)clock_uptime() };
	struct row_key app = { (uint32_t)uid, client.slot, (uint32_t)tag };
	struct row apps_row = { 0 };

	if (uid == UID_OF_CLIENTS) {
		map_lookup(&standin->maps, MAP_CLIENT_ROWS, &client,
			   &clients_row);
		receive(&clients_row.counters, bytes);
		map_update(&standin->maps, MAP_CLIENT_ROWS, &client,
			   &clients_row);
	} else {
		map_lookup(&standin->maps, MAP_UID_ROWS, &app, &apps_row);
		receive(&apps_row.set[SET_BACKGROUND], bytes);
		map_update(&standin->maps, MAP_UID_ROWS, &app, &apps_row);
	}
}

bool modem_carry(int64_t uid, uint64_t tag, uint64_t bytes)
{
	uint32_t slot = modem_slot();
	struct interface *modem = &standin->maps.shared->interfaces[slot];
	struct plan_limits limits;

	if (modem_is_closed())
		return false;
	receive(&modem->total, bytes);
	bill(uid, tag, bytes);
	if (modem->has_plan &&
	    !map_lookup(&standin->maps, MAP_PLANS, &slot, &limits) &&
	    counters_bytes(&modem->total) >= limits.alert_at) {
		limits.alert_at = NO_ALERT;
		map_update(&standin->maps, MAP_PLANS, &slot, &limits);
		standin_tell(
			&(struct event){ .kind = EVENT_LIMIT, .index = slot });
		rig_run();
	}
	return true;
}

/* The number after a row's first word. */
static int64_t first_figure(const char *row)
{
	return strtoll(strchr(row + strlen("110 "), ' '), NULL, 10);
}

int64_t plan_used(void)
{
	const char *reply = rig_ask("plan show");

	return strncmp(reply, "110 ", 4) ? -1 : first_figure(reply);
}

int64_t bytes_in(const char *format, ...)
{
	char request[128];
	va_list arguments;
	const char *line;
	int64_t bytes = 0;

	va_start(arguments, format);
	vsnprintf(request, sizeof(request), format, arguments);
	va_end(arguments);
	for (line = rig_ask(request);
	     !strncmp(line, "110 ", 4) && strchr(line, '\n');
	     line = strchr(line, '\n') + 1)
		bytes += first_figure(line);
	return *line == '2' ? bytes : -1;
}
