/* Names come from files that others wrote, and a control character in one could command the terminal that shows it. */
#ifndef LLP_CORE_ESCAPE_H
#define LLP_CORE_ESCAPE_H

#include <stddef.h>

/* The most bytes that one byte becomes. */
#define LLP_ESCAPE_GROWTH 4U

/*
 * Copies as much of the text as fits `room` bytes with its zero, and returns the copy's length. Each byte of a control
 * character is spelled like \x1b. Escaping the copy again changes nothing.
 */
size_t llp_escape_controls(const char *text, char *copy, size_t room);

#endif
