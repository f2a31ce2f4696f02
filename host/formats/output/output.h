/* Writes a set of files, all or nothing, in place of an earlier set. */
#ifndef LLP_FORMATS_OUTPUT_OUTPUT_H
#define LLP_FORMATS_OUTPUT_OUTPUT_H

#include "host/formats/output/pack.h"

typedef struct llp_output llp_output;
typedef struct llp_output_file llp_output_file;

typedef enum llp_output_shape {
    LLP_SINGLE_FILE, /* the path itself (suffix ""), with any companions that are added; "-" is standard output */
    LLP_BV_FILES     /* a BV base name: it replaces every file that belongs to an earlier graph of that name */
} llp_output_shape;

/* Standard output, a pipe or a device, beside which no other file can go. */
bool llp_output_is_stream(const char *path);

/* Fails at once if the output exists without "force", is an input, or cannot be written. Makes missing folders. */
llp_status llp_output_open(llp_env *env, const char *path, llp_output_shape shape, llp_output **output);

const char *llp_output_path(const llp_output *output);

/* Fails at once if llp_output_add would refuse this suffix. */
llp_status llp_output_expect(const llp_output *output, const char *suffix);

/* Starts the file named by the path plus `suffix`, such as ".graph" or "-sym.offsets". The output owns it. */
llp_status llp_output_add(llp_output *output, const char *suffix, llp_output_file **file);
/* Packs everything that is then written to the file. */
llp_status llp_output_pack(llp_output_file *file, llp_packing packing);
llp_status llp_output_write(llp_output_file *file, const void *bytes, uint64_t size);
bool llp_output_is_terminal(const llp_output_file *file);

/*
 * Ends a .properties file with the checksums of the files written so far, and its own. That of an inner graph, such as
 * "-sym.properties", covers only that graph's files.
 */
llp_status llp_output_write_checksums(llp_output *output, llp_output_file *properties);

/*
 * Flushes the files, puts them in place, ".properties" last, and reports them under "output". None is older than one
 * that was added before it.
 */
llp_status llp_output_commit(llp_output *output);

/* Removes whatever was not committed. Accepts NULL. */
void llp_output_close(llp_output *output);

/*
 * Readers call this first. If a run was killed while it replaced `path`, a file or a BV graph under any of its names,
 * the earlier files are put back.
 */
llp_status llp_output_recover(llp_env *env, const char *path);

#endif
