/*
 * pinned dump FOLDER: prints what a daemon has pinned there, as text.
 * pinned restore FOLDER CGROUP: pins all that again, from standard input.
 *
 * A program is restored as one that lets every packet pass. The entries of a
 * socket storage map go with their sockets, so they are not dumped. Nor are
 * an array's entries of zeros, or the attachments to netfilter.
 */
#include <dirent.h>
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/btf.h>

#define RUN_BYTES 16
#define MAX_KEY_BYTES 64

static int must(long result, const char *what)
{
	if (result < 0)
		err(1, "%s", what);
	return (int)result;
}

static void print_hex(const unsigned char *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		printf("%02x", bytes[i]);
	putchar('\n');
}

/* Most of a value is zeros, which are left out. */
static void dump_value(const unsigned char *value, size_t size)
{
	static const unsigned char zeros[RUN_BYTES];

	for (size_t at = 0; at < size; at += RUN_BYTES) {
		size_t run = size - at < RUN_BYTES ? size - at : RUN_BYTES;

		if (memcmp(value + at, zeros, run) != 0) {
			printf("at %zu ", at);
			print_hex(value + at, run);
		}
	}
}

static void dump_map(const char *name, int fd)
{
	struct bpf_map_info map = { 0 };
	unsigned char key[MAX_KEY_BYTES], *value;

	must(bpf_obj_get_info_by_fd(fd, &map, &(__u32){ sizeof(map) }), name);
	printf("map %s %u %u %u %u %u\n", name, map.type, map.key_size,
	       map.value_size, map.max_entries, map.map_flags);
	value = malloc(map.value_size + 1);
	for (void *last = NULL; !bpf_map_get_next_key(fd, last, key);
	     last = key) {
		must(bpf_map_lookup_elem(fd, key, value), name);
		if (map.type == BPF_MAP_TYPE_ARRAY && !value[0] &&
		    !memcmp(value, value + 1, map.value_size - 1))
			continue;
		fputs("key ", stdout);
		print_hex(key, map.key_size);
		dump_value(value, map.value_size);
		puts("end");
	}
	free(value);
}

static void dump_pin(const char *name)
{
	int fd = must(bpf_obj_get(name), name);
	struct bpf_link_info link = { 0 };
	char path[64], kind[64] = "";

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	must(readlink(path, kind, sizeof(kind) - 1), path);
	if (strstr(kind, "map")) {
		dump_map(name, fd);
	} else if (strstr(kind, "prog")) {
		printf("program %s\n", name);
	} else {
		must(bpf_obj_get_info_by_fd(fd, &link,
					    &(__u32){ sizeof(link) }),
		     name);
		if (link.type == BPF_LINK_TYPE_CGROUP)
			printf("attachment %s %u\n", name,
			       link.cgroup.attach_type);
	}
}

static void dump(void)
{
	struct dirent **entries;
	int count = must(scandir(".", &entries, NULL, alphasort), "scandir");

	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;
		char target[64] = "";

		if (readlink(name, target, sizeof(target) - 1) > 0)
			printf("symlink %s %s\n", name, target);
		else if (entries[i]->d_type == DT_REG)
			dump_pin(name);
		free(entries[i]);
	}
	free(entries);
}

/* These take the next word of the line that strtok() has. */

static char *next_word(void)
{
	char *word = strtok(NULL, " \n");

	if (!word)
		errx(1, "a line of the dump ends too soon");
	return word;
}

static __u32 next_number(void)
{
	return (__u32)strtoul(next_word(), NULL, 10);
}

static void next_hex(unsigned char *to)
{
	for (const char *hex = next_word(); *hex; hex += 2)
		*to++ = (unsigned char)strtoul((char[]){ hex[0], hex[1], 0 },
					       NULL, 16);
}

/* The kernel makes a socket storage map only if it is told the types. */
static void describe_types(struct bpf_map_create_opts *options,
			   __u32 value_size)
{
	struct btf *btf = btf__new_empty();

	options->btf_key_type_id = btf__add_int(btf, "int", 4, BTF_INT_SIGNED);
	options->btf_value_type_id = btf__add_struct(btf, "value", value_size);
	must(btf__load_into_kernel(btf), "BTF");
	options->btf_fd = dup(btf__fd(btf));
	btf__free(btf);
}

static struct {
	int fd;
	__u32 value_size;
	bool is_shared;
	unsigned char key[MAX_KEY_BYTES], *value;
} map;

static void restore_map(const char *name)
{
	struct bpf_map_create_opts options = { .sz = sizeof(options) };
	__u32 type = next_number(), key_size = next_number(), size;

	map.value_size = next_number();
	size = next_number();
	options.map_flags = next_number();
	if (type == BPF_MAP_TYPE_SK_STORAGE)
		describe_types(&options, map.value_size);
	map.fd = must(bpf_map_create(type, name, key_size, map.value_size, size,
				     &options),
		      name);
	map.is_shared = !strcmp(name, "shared");
	free(map.value);
	map.value = calloc(1, map.value_size + 1);
	must(bpf_obj_pin(map.fd, name), name);
}

/* In layout 1, `shared` starts with the cookie of its network namespace. */
static void restore_entry(void)
{
	if (map.is_shared)
		must(getsockopt(socket(AF_INET, SOCK_DGRAM, 0), SOL_SOCKET,
				SO_NETNS_COOKIE, map.value, &(socklen_t){ 8 }),
		     "SO_NETNS_COOKIE");
	must(bpf_map_update_elem(map.fd, map.key, map.value, BPF_ANY), "entry");
	memset(map.value, 0, map.value_size);
}

static int load_program(enum bpf_prog_type type, __u32 attach_type, int result)
{
	const struct bpf_insn code[] = {
		{ .code = BPF_ALU64 | BPF_MOV | BPF_K, .imm = result },
		{ .code = BPF_JMP | BPF_EXIT },
	};
	struct bpf_prog_load_opts options = { .sz = sizeof(options),
					      .expected_attach_type =
						      attach_type };

	return must(bpf_prog_load(type, NULL, "MIT", code, 2, &options),
		    "program");
}

static int attach(int cgroup, __u32 attach_type)
{
	enum bpf_prog_type type = BPF_PROG_TYPE_CGROUP_SKB;

	if (attach_type == BPF_CGROUP_INET_SOCK_CREATE)
		type = BPF_PROG_TYPE_CGROUP_SOCK;
	if (attach_type == BPF_CGROUP_INET4_CONNECT ||
	    attach_type == BPF_CGROUP_INET6_CONNECT)
		type = BPF_PROG_TYPE_CGROUP_SOCK_ADDR;
	return must(bpf_link_create(load_program(type, attach_type, 1), cgroup,
				    attach_type, NULL),
		    "attachment");
}

static void restore_pin(const char *kind, const char *name, int cgroup)
{
	if (!strcmp(kind, "map"))
		restore_map(name);
	else if (!strcmp(kind, "symlink"))
		must(symlink(next_word(), name), name);
	else if (!strcmp(kind, "attachment"))
		must(bpf_obj_pin(attach(cgroup, next_number()), name), name);
	else
		must(bpf_obj_pin(
			     load_program(BPF_PROG_TYPE_SOCKET_FILTER, 0, 0),
			     name),
		     name);
}

static void restore(int cgroup)
{
	char line[256];

	while (fgets(line, sizeof(line), stdin)) {
		const char *kind = strtok(line, " \n");

		if (!strcmp(kind, "key"))
			next_hex(map.key);
		else if (!strcmp(kind, "at"))
			next_hex(map.value + next_number());
		else if (!strcmp(kind, "end"))
			restore_entry();
		else
			restore_pin(kind, next_word(), cgroup);
	}
}

int main(int argc, char **argv)
{
	if (argc < 3 || chdir(argv[2]))
		errx(2, "usage: pinned dump FOLDER | restore FOLDER CGROUP");
	if (argc == 3)
		dump();
	else
		restore(must(open(argv[3], O_RDONLY), argv[3]));
	return 0;
}
