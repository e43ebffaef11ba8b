#include "load/config.h"

const char config_tooldir[] = CONFIG_TOOLDIR;
const char config_ndc[] = CONFIG_NDC;
const char config_netd_socket[] = CONFIG_NETD_SOCKET;
const char config_dropindir[] = CONFIG_DROPINDIR;
const char config_domains[] = CONFIG_DOMAINS;
