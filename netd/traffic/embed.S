/* The compiled BPF programs, as data of the daemon. */
	.section .rodata
	.globl traffic_object, traffic_object_size
	.balign 8
traffic_object:
	.incbin BPF_OBJECT
1:	.balign 4
traffic_object_size:
	.long 1b - traffic_object

	.section .note.GNU-stack, "", %progbits
