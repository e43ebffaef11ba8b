/* A compiled BPF object, as data of the daemon. See object.h. */
	.section .rodata
	.globl BYTES, SIZE
	.balign 8
BYTES:
	.incbin BPF_OBJECT
1:	.balign 4
SIZE:
	.long 1b - BYTES

	.section .note.GNU-stack, "", %progbits
