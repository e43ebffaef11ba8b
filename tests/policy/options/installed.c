/*
 * installed-options LIBRARY...: prints what iptables extensions register, in
 * every revision and whatever the kernel has:
 *
 *	FAMILY KIND NAME
 *	FAMILY KIND NAME OPTION VALUES
 *
 * VALUES is what getopt is told, so 0 or 1. The program stands in for the
 * registry of libxtables, which would keep one revision of each.
 */
#include <dlfcn.h>
#include <getopt.h>
#include <stdio.h>
#include <xtables.h>

static void print_family(const char *family, const char *kind, const char *name,
			 const struct xt_option_entry *entry,
			 const struct option *option)
{
	printf("%s %s %s\n", family, kind, name);
	for (; entry && entry->name; entry++)
		printf("%s %s %s %s %d\n", family, kind, name, entry->name,
		       entry->type != XTTYPE_NONE);
	for (; option && option->name; option++)
		printf("%s %s %s %s %d\n", family, kind, name, option->name,
		       option->has_arg);
}

static void print(unsigned int family, const char *kind, const char *name,
		  const struct xt_option_entry *entries,
		  const struct option *options)
{
	if (family == NFPROTO_UNSPEC || family == NFPROTO_IPV4)
		print_family("ipv4", kind, name, entries, options);
	if (family == NFPROTO_UNSPEC || family == NFPROTO_IPV6)
		print_family("ipv6", kind, name, entries, options);
}

void xtables_register_match(struct xtables_match *me)
{
	print(me->family, "match", me->name, me->x6_options, me->extra_opts);
}

void xtables_register_target(struct xtables_target *me)
{
	print(me->family, "target", me->name, me->x6_options, me->extra_opts);
}

void xtables_register_matches(struct xtables_match *matches, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		xtables_register_match(&matches[i]);
}

void xtables_register_targets(struct xtables_target *targets,
			      unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		xtables_register_target(&targets[i]);
}

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		if (!dlopen(argv[i], RTLD_LAZY)) {
			fprintf(stderr, "%s\n", dlerror());
			return 1;
		}
	}
	return fflush(stdout) != 0;
}
