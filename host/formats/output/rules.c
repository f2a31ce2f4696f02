#include "host/formats/output/rules.h"

#include "host/core/error.h"
#include "host/formats/output/checksums.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const char *const graph_files[] = {LLP_PROPERTIES, ".graph", ".offsets"};
/* Made from the graph alone, by us or by others, and wrong for any other graph. */
static const char *const indexes[] = {".ef", ".obl", ".dcf"};
static const char *const label_files[] = {".labels", ".labeloffsets", ".labelobl"};
static const char *const id_files[] = {".ids", ".nodes"};

typedef struct target {
    char path[PATH_MAX + 2 * LLP_SUFFIX_SIZE];
    bool exists;
    bool too_long;
    bool regular; /* or a symbolic link to a regular file or to nothing, which is replaced and not followed */
} target;

static void look_at(const char *path, const char *suffix, target *file) {
    struct stat status;
    snprintf(file->path, sizeof file->path, "%s%s", path, suffix);
    file->exists = lstat(file->path, &status) == 0;
    file->too_long = !file->exists && errno == ENAMETOOLONG;
    file->regular = stat(file->path, &status) != 0 || S_ISREG(status.st_mode);
}

static bool exists(const char *path, const char *suffix) {
    target file;
    look_at(path, suffix, &file);
    return file.exists;
}

static llp_status take(llp_env *env, const char *path, const char *suffix, llp_suffixes *earlier) {
    target file;
    look_at(path, suffix, &file);
    if (!file.exists || llp_suffixes_find(earlier, suffix) >= 0)
        return LLP_OK;
    if (llp_env_is_input(env, file.path))
        return llp_fail(env, LLP_ERROR_EXISTS,
                        "%s is an input, which is never overwritten, even with --force; choose another output",
                        file.path);
    if (!file.regular)
        return llp_fail(env, LLP_ERROR_IO, "cannot write %s: it is a directory or a special file; choose another name",
                        file.path);
    if (!env->options.force)
        return llp_fail(env, LLP_ERROR_EXISTS, "%s already exists; use --force to replace it", file.path);
    if (!llp_suffixes_add(earlier, suffix))
        return llp_fail(env, LLP_ERROR_ARGUMENT, "%s has too many files to replace; remove them first", path);
    return LLP_OK;
}

static llp_status take_each(llp_env *env, const char *path, const char *stem, const char *const *suffixes, size_t count,
                            llp_suffixes *earlier) {
    for (size_t i = 0; i < count; i++) {
        char suffix[2 * LLP_SUFFIX_SIZE];
        snprintf(suffix, sizeof suffix, "%s%s", stem, suffixes[i]);
        LLP_TRY(take(env, path, suffix, earlier));
    }
    return LLP_OK;
}

/* Names such as BASE-sym are common, so an inner graph belongs to BASE only if BASE.properties lists it. */
static llp_status take_inner_graphs(llp_env *env, const char *path, llp_suffixes *earlier) {
    llp_checksums listed;
    LLP_TRY(llp_checksums_read(env, path, &listed));
    for (uint32_t i = 0; i < listed.files.count; i++) {
        char *stem = listed.files.names[i];
        if (stem[0] != '-' || !llp_is_properties(stem))
            continue;
        stem[strlen(stem) - strlen(LLP_PROPERTIES)] = '\0';
        LLP_TRY(take_each(env, path, stem, graph_files, LLP_COUNT(graph_files), earlier));
        LLP_TRY(take_each(env, path, stem, indexes, LLP_COUNT(indexes), earlier));
        LLP_TRY(take_each(env, path, stem, label_files, LLP_COUNT(label_files), earlier));
    }
    return LLP_OK;
}

static llp_status refuse_foreign_ids(llp_env *env, const char *path) {
    for (size_t i = 0; i < LLP_COUNT(id_files); i++)
        if (exists(path, id_files[i]))
            return llp_fail(env, LLP_ERROR_EXISTS,
                            "%s%s exists without a graph, and would be taken for the new graph's ids; move it away, or "
                            "choose another output",
                            path, id_files[i]);
    return LLP_OK;
}

static llp_status find_earlier_graph(llp_env *env, const char *path, llp_suffixes *earlier) {
    target file;
    look_at(path, LLP_PROPERTIES, &file);
    if (file.too_long)
        return llp_fail(env, LLP_ERROR_IO, "cannot write %s: File name too long", file.path);
    LLP_TRY(take_each(env, path, "", graph_files, LLP_COUNT(graph_files), earlier));
    const bool has_graph = earlier->count > 0;
    LLP_TRY(take_each(env, path, "", indexes, LLP_COUNT(indexes), earlier));
    if (!has_graph)
        return refuse_foreign_ids(env, path);
    LLP_TRY(take_each(env, path, "", id_files, LLP_COUNT(id_files), earlier));
    /* A permutation that this run read is the one that it applies to the new graph. */
    look_at(path, ".perm", &file);
    if (!llp_env_is_input(env, file.path))
        LLP_TRY(take(env, path, ".perm", earlier));
    return take_inner_graphs(env, path, earlier);
}

llp_status llp_output_find_earlier(llp_env *env, const char *path, llp_output_shape shape, llp_suffixes *earlier) {
    earlier->count = 0;
    if (shape == LLP_BV_FILES)
        return find_earlier_graph(env, path, earlier);
    LLP_TRY(take(env, path, "", earlier));
    /* Beside a BV graph of the same name, the ids are that graph's. */
    if (earlier->count == 0 || exists(path, LLP_PROPERTIES))
        return LLP_OK;
    return take_each(env, path, "", id_files, LLP_COUNT(id_files), earlier);
}

llp_status llp_output_claim(llp_env *env, const char *path, llp_output_shape shape, const char *suffix,
                            llp_suffixes *earlier) {
    target file;
    look_at(path, suffix, &file);
    if (file.too_long)
        return llp_fail(env, LLP_ERROR_IO, "cannot write %s: File name too long", file.path);
    if (shape == LLP_SINGLE_FILE && *suffix && exists(path, LLP_PROPERTIES))
        return llp_fail(env, LLP_ERROR_EXISTS,
                        "%s would be taken for part of the BV graph %s, so it is not written, even with --force; "
                        "choose another output",
                        file.path, path);
    if (suffix[0] == '-' && file.exists && llp_suffixes_find(earlier, suffix) < 0)
        return llp_fail(env, LLP_ERROR_EXISTS,
                        "%s exists and is no part of %s, so it is not replaced, even with --force; move it away, or "
                        "choose another output",
                        file.path, path);
    return take(env, path, suffix, earlier);
}
