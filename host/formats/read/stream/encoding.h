/* Turns text as it was saved into UTF-8 whose lines end in a newline. */
#ifndef LLP_FORMATS_READ_STREAM_ENCODING_H
#define LLP_FORMATS_READ_STREAM_ENCODING_H

#include "host/formats/read/stream/source.h"

/*
 * Stacks what the text needs on *source. Without an `encoding`, it recognizes UTF-16 and UTF-32, and passes other bytes
 * on as they are. A carriage return on its own becomes a newline.
 */
llp_status llp_decode_text(const char *encoding, llp_source **source);

/* Stacks a conversion from an encoding that iconv knows. */
llp_status llp_decode_from(const char *encoding, llp_source **source);

#endif
