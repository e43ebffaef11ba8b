/*
 * A real tool that stays loaded, since to start one costs ten times as much as
 * its work. resident.c is preloaded into the tool. For each request it runs the
 * tool's main() in a child that shares its memory, then puts the memory back.
 *
 * A request is one packet on RESIDENT_FD: the time limit in seconds as a byte,
 * then the terminated words of argv. The reply is a wait status, as an int.
 */
#ifndef SOAK_RESIDENT_H
#define SOAK_RESIDENT_H

#define RESIDENT_FD 200

#endif
