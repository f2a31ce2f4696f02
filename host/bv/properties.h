/* The text of a BV graph's .properties file. */
#ifndef LLP_BV_PROPERTIES_H
#define LLP_BV_PROPERTIES_H

#include "host/bv/codes.h"
#include "host/bv/encode.h"

/* What a reader must know. */
typedef struct llp_bv_header {
    uint32_t nodes;
    uint64_t arcs;
    uint32_t window;
    uint32_t min_interval;
    bool little_endian;
    llp_code codes[LLP_BV_FIELDS];
} llp_bv_header;

/* The text need not end with a zero byte. Messages do not name the file. */
llp_status llp_bv_parse_properties(llp_env *env, const char *text, size_t size, llp_bv_header *header);

/* If the text is an arc-labelled graph's, copies the base name of the graph without the labels. */
bool llp_bv_parse_underlying(const char *text, size_t size, char *base, size_t room);

/* Copies the "labelspec" of such a graph, or fails if its labels are not a bit stream. */
llp_status llp_bv_parse_labelspec(llp_env *env, const char *text, size_t size, char *spec, size_t room);

/* The header of a graph that the encoder made. */
llp_bv_header llp_bv_header_of(const llp_bv_encoded *encoded);

#define LLP_BV_PROPERTIES_SIZE 4096U

/* Writes the parameters and Java WebGraph's statistics, and returns the text's length. */
size_t llp_bv_format_properties(const llp_bv_encoded *encoded, char text[LLP_BV_PROPERTIES_SIZE]);

#endif
