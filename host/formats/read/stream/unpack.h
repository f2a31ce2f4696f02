/* Sources that decompress, and that walk through an archive. */
#ifndef LLP_FORMATS_READ_STREAM_UNPACK_H
#define LLP_FORMATS_READ_STREAM_UNPACK_H

#include "host/formats/read/stream/source.h"

/* For llp_ends_with. */
#define LLP_COMPRESSED_ENDINGS ".gz|.bz2|.xz|.zst|.zstd|.lz4"

/* Stacks a decompressor on *source for each layer of compression that its content shows. */
llp_status llp_decompress(llp_source **source);
llp_status llp_gunzip(llp_source **source);

/* Whether the content is a tar or zip archive. */
llp_status llp_is_archive(llp_source *source, bool *is_archive);
/* Stacks a source that gives the bytes of the member at which llp_archive_next stopped. */
llp_status llp_archive_open(llp_source **source);
/* Moves to the next regular file. *name is valid until the next call, and NULL after the last. */
llp_status llp_archive_next(llp_source *archive, const char **name);

#endif
