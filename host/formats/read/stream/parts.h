/* A graph in several files: those that the user names, and the parts that Spark, Hadoop or Dask leave in a folder. */
#ifndef LLP_FORMATS_READ_STREAM_PARTS_H
#define LLP_FORMATS_READ_STREAM_PARTS_H

#include "host/formats/read/stream/source.h"

/* A growing list of paths, which it owns. */
typedef struct llp_paths {
    char **items;
    size_t count;
    size_t room;
} llp_paths;

/* Takes over a path from llp_copy_string or the like, which is NULL if that failed. */
llp_status llp_paths_add(llp_env *env, llp_paths *paths, char *path);
void llp_paths_free(llp_paths *paths);

/* Whether a file's name, without its folder, is that of a part, such as "part-00003.csv.gz". */
bool llp_is_part(llp_span name);

/* Adds the path or, for a folder, its parts in the order of their numbers. *bytes grows by their sizes. */
llp_status llp_find_files(llp_env *env, const char *path, llp_paths *files, uint64_t *bytes);

#endif
