/* Divides the parsing of an input between the ranks. */
#ifndef LLP_FORMATS_READ_STREAM_SHARE_H
#define LLP_FORMATS_READ_STREAM_SHARE_H

#include "host/formats/read/stream/lines.h"

/*
 * As llp_parse_chunks, but for the part that lines->sharing gives to this rank. Each chunk has the line number that it
 * would have in one process, and a place in the same order. Collective for a shared file.
 */
llp_status llp_parse_share(llp_lines *lines, const llp_chunk_rules *rules, llp_chunk_fn *parse, void *state);

#endif
