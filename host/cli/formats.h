/* What an output's name says about the format of the graph to write. */
#ifndef LLP_CLI_FORMATS_H
#define LLP_CLI_FORMATS_H

#include "host/cli/cli.h"

/* Sets --to and --pack, where they were not given, to what the name suggests. The last resort is an edge list. */
llp_status llp_cli_take_format_from_name(llp_cli *cli);

/*
 * For commands that write BV unless --to says otherwise. Only .npy chooses its format. An ending that disagrees with
 * --to gets a note, and so do the options that the format does not use.
 */
llp_status llp_cli_settle_format(llp_cli *cli);

#endif
