/*
 * Most of a call's time is page faults, and a fault on a file maps the 64 KiB
 * around it. A static link strews the code that an allowed call runs over a
 * megabyte that it does not, so this gathers it. Only speed depends on the
 * list: a name that another libc lacks matches nothing.
 */
SECTIONS
{
	/* What only a refusal or a drop-in runs. A file goes to its first mention. */
	.text.refusal : {
		*libpolicy.a:edit.o(.text*) *libpolicy.a:reason.o(.text*)
		*libpolicy.a:miss.o(.text*) *libpolicy.a:nearest.o(.text*)
		*libpolicy.a:keys.o(.text*)
		*libpolicy.a:refusal.o(.text*) *libpolicy.a:typo.o(.text*)
		*libpolicy.a:lexer.o(.text*) *libpolicy.a:parse.o(.text*)
		*libbase.a:encoding.o(.text*)
	}
	.text.called : {
		*(EXCLUDE_FILE(*libc.a:* *libpcre2-8.a:* *libgcc*) .text
		  EXCLUDE_FILE(*libc.a:* *libpcre2-8.a:* *libgcc*) .text.*)

		/* glibc's start, and the resolvers of its string functions. */
		*libc.a:libc[-_]*(.text*) *libc.a:init-*(.text*)
		*libc.a:dl-debug.o(.text*) *libc.a:dl-early*(.text*)
		*libc.a:dl-find_object.o(.text*) *libc.a:dl-lo[ao][dk]*(.text*)
		*libc.a:dl-o[br][ji]*(.text*) *libc.a:dl-reloc*(.text*)
		*libc.a:dl-setup*(.text*) *libc.a:dl-support.o(.text*)
		*libc.a:dl-tls*(.text*) *libc.a:dl-tunables.o(.text*)
		*libc.a:*-conf.o(.text*) *libc.a:ctype-info.o(.text*)
		*libc.a:cxa_atexit.o(.text*) *libc.a:*jmp.o(.text*)
		*libc.a:sysconf.o(.text*) *libc.a:get[epr][nal]*(.text*)
		*libc.a:pthread_mutex_*(.text*) *libc.a:pthread_once.o(.text*)
		*libc.a:cleanup_compat.o(.text*) *libc.a:errno-loc.o(.text*)
		*libc.a:wcs???.o(.text) *libc.a:wcsnlen.o(.text)
		*libc.a:wmem???.o(.text) *libc.a:rawmemchr.o(.text)
		*libc.a:str*case*_l.o(.text) *libc.a:st[pr]cpy.o(.text)

		/* What the wrapper calls. */
		*libc.a:malloc.o(.text*) *libc.a:*brk.o(.text*)
		*libc.a:mem*(.text*) *libc.a:str*chr*(.text*)
		*libc.a:strcmp*(.text*) *libc.a:strncmp*(.text*)
		*libc.a:str*len*(.text*) *libc.a:str*spn*(.text*)
		*libc.a:*sigaction.o(.text*) *libc.a:signal.o(.text*) *libc.a:open64.o(.text*)
		*libc.a:read.o(.text*) *libc.a:close*(.text*)
		*libc.a:fcntl*(.text*) *libc.a:mprotect.o(.text*)
		*libc.a:syscall.o(.text*) *libc.a:execve.o(.text*)
		*pcre2_config.o(.text*) *pcre2_context.o(.text*)
		*pcre2_serialize.o(.text*) *pcre2_match*.o(.text*)
	}
} INSERT BEFORE .text;

/* The same for constants: the large tables that a call never reads go last. */
SECTIONS
{
	.rodata.unread : {
		*pcre2_ucd.o(.rodata*) *pcre2_error.o(.rodata*)
		*libc.a:C-ctype.o(.rodata*) *libc.a:fpioconst.o(.rodata*)
	}
} INSERT AFTER .rodata;

/* And for variables, so that libc's share a page with the verdict's start. */
SECTIONS
{
	.bss.large (NOLOAD) : {
		*run.o(.bss.verdict) *run.o(.bss*) *input.o(.bss*)
		*libc.a:pthread_keys.o(.bss*)
	}
} INSERT AFTER .bss;
