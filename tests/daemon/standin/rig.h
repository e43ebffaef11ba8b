/* Runs the whole daemon on the stand-in, with its real loop and a real client. */
#ifndef TESTS_DAEMON_STANDIN_RIG_H
#define TESTS_DAEMON_STANDIN_RIG_H

#include "daemon/core/daemon.h"

#define RIG_MAX_WORDS 64

/* Options as a shell would pass them. They are written with `|` between the words. */
struct rig_options {
	char bytes[2048];
	char *argv[RIG_MAX_WORDS];
	int argc;
};

/* The daemon that the calls below are about, or NULL. */
extern struct daemon *rig_daemon;

/* The last lines of the log, and how many there have been. */
extern char rig_log[16384];
extern unsigned long rig_log_lines;

/* A cmocka test on a machine of its own, which `standin` points to. */
#define RIG_TEST(name) \
	cmocka_unit_test_setup_teardown(name, rig_boot, rig_shut_down)

int rig_boot(void **state);
int rig_shut_down(void **state);

/* Adds a link with a carrier, and with an address and a router of both families. */
void rig_plug(const char *name, uint8_t number);

/* The same options with --cgroup, and with --usage in a folder that goes with the machine. */
const char *rig_with_usage(const char *words);
extern char rig_usage_folder[64]; /* the files are in its folder `usage` */

/* A number from the environment, such as SEED. */
unsigned long rig_setting(const char *name, unsigned long otherwise);

/* Whether `status` has a row that starts so. */
bool rig_shows(const char *row);

void rig_split(struct rig_options *options, const char *words);

/* Starts a daemon that has no client, and no answer to its probes. NULL if that is refused. */
struct daemon *rig_launch(struct rig_options *options);

/* False if the start is refused. */
bool rig_start(const char *words);
void rig_stop(void);

/* As SIGHUP with an edited file. Returns why it was refused, or an empty text. */
const char *rig_reload(const char *words);

/* Does all that can be done before time has to pass. */
void rig_run(void);

/* Lets time pass, from one timer to the next. */
void rig_wait(uint64_t milliseconds);

/* Returns a connection of root to the control socket, which the caller closes. */
int rig_connect(void);
void rig_send(int fd, const char *request);

/* Each row and the final reply that have come, a line each, without their sequence numbers. */
const char *rig_receive(int fd);

/* Does all three on the rig's own connection. */
const char *rig_ask(const char *request);

#endif
