/* What `netutilsctl run` and the library that it preloads agree on. */
#ifndef DAEMON_CLIENT_PRELOAD_PRELOAD_H
#define DAEMON_CLIENT_PRELOAD_PRELOAD_H

#define PRELOAD_NAME "libnetutils-run.so"

/* The network for every new socket. Unset: each is pinned as it connects. */
#define PRELOAD_NETWORK "NETUTILS_NETWORK"

#endif
