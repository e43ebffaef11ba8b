#include "daemon/core/daemon.h"

extern const struct feature announce_feature, marking_feature, resolver_feature,
	routing_feature, sharing_feature, traffic_feature, translation_feature,
	uplinks_feature, usage_feature;

const struct feature *const features[] = {
	&announce_feature,
	&traffic_feature,
	&usage_feature,
	&sharing_feature,
	&translation_feature,
	&routing_feature,
	&marking_feature,
	&uplinks_feature,
	&resolver_feature,
	&core_feature,
	NULL,
};
