/* Per-app accounting and the firewall, as the daemon and netutilsctl see them. */
#ifndef NETD_TRAFFIC_TRAFFIC_H
#define NETD_TRAFFIC_TRAFFIC_H

/* In a build without libbpf, one that only says so. */
extern const struct module traffic_module;

#define TRAFFIC_USAGE "[--json] [--watch[=SECONDS]] [--uid UID | --interfaces]"

/* `netutilsctl traffic` */
int ctl_traffic(int argc, char **argv);

#endif
