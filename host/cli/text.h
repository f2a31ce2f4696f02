/* Numbers and names as people read them. */
#ifndef LLP_CLI_TEXT_H
#define LLP_CLI_TEXT_H

#include <stdio.h>

/* Returned by value, so that several can stand in one printf. */
typedef struct llp_cli_text {
    char text[40];
} llp_cli_text;

llp_cli_text llp_cli_count(double value);   /* 16,917,053 */
llp_cli_text llp_cli_rounded(double value); /* 16.9 M */
llp_cli_text llp_cli_bytes(double value);   /* 3.61 MiB */
llp_cli_text llp_cli_duration(double seconds);

/* Prints a name with its control characters spelled like \x1b, since a terminal would obey them. */
void llp_cli_print_visibly(FILE *stream, const char *text);

#endif
