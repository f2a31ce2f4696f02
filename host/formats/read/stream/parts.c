#include "host/formats/read/stream/parts.h"

#include "host/core/memory.h"
#include "host/formats/output/io.h"
#include "host/formats/read/stream/text.h"
#include "host/formats/read/stream/unpack.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Links could make a circle of folders. */
#define DEEPEST_PARTITION 16U

llp_status llp_paths_add(llp_env *env, llp_paths *paths, char *path) {
    if (path && paths->count == paths->room) {
        char **grown = llp_resize(env, paths->items, 2 * paths->room + 8, sizeof *grown);
        if (grown)
            *paths = (llp_paths){grown, paths->count, 2 * paths->room + 8};
    }
    if (!path || paths->count == paths->room) {
        llp_free(path);
        return LLP_ERROR_MEMORY;
    }
    paths->items[paths->count++] = path;
    return LLP_OK;
}

void llp_paths_free(llp_paths *paths) {
    for (size_t i = 0; i < paths->count; i++)
        llp_free(paths->items[i]);
    llp_free(paths->items);
    *paths = (llp_paths){0};
}

bool llp_is_part(llp_span name) {
    name.size -= llp_ends_with(name, LLP_COMPRESSED_ENDINGS);
    if (llp_ends_with(name, ".crc"))
        return false;
    const size_t prefix = llp_starts_with(name, "part_|part.|part");
    return llp_starts_with(name, "part-") || (prefix && prefix < name.size && llp_is_digit(name.at[prefix])) ||
           (llp_ends_with(name, ".part") && llp_is_digit(*name.at));
}

typedef struct contents {
    llp_paths parts;
    llp_paths others;
} contents;

typedef struct listing {
    llp_env *env;
    const char *folder;
    unsigned depth;
    contents *found;
    llp_status status;
} listing;

static llp_status list_folder(llp_env *env, const char *folder, unsigned depth, contents *found);

/* A table that is partitioned by a column has a folder such as "year=2024" for each of its values. */
static llp_status consider_entry(const listing *job, const char *name, const char *path) {
    struct stat file;
    const bool is_folder = stat(path, &file) == 0 && S_ISDIR(file.st_mode);
    if (strcmp(name, "_temporary") == 0)
        return llp_fail(job->env, LLP_ERROR_INPUT,
                        "%s shows that the job which writes these parts has not finished; wait for it, or name the "
                        "parts themselves",
                        path);
    if (*name == '.' || *name == '_')
        return LLP_OK;
    if (is_folder && strchr(name, '=') && job->depth < DEEPEST_PARTITION)
        return list_folder(job->env, path, job->depth + 1, job->found);
    if (!is_folder && llp_is_part(llp_span_of(name)))
        return llp_paths_add(job->env, &job->found->parts, llp_copy_string(job->env, path));
    return llp_paths_add(job->env, &job->found->others, llp_copy_string(job->env, path));
}

static bool visit_entry(void *state, const char *name) {
    listing *job = state;
    const char *slash = llp_ends_with(llp_span_of(job->folder), "/") ? "" : "/";
    char *path = llp_format_string(job->env, "%s%s%s", job->folder, slash, name);
    job->status = path ? consider_entry(job, name, path) : LLP_ERROR_MEMORY;
    llp_free(path);
    return job->status == LLP_OK;
}

static llp_status list_folder(llp_env *env, const char *folder, unsigned depth, contents *found) {
    listing job = {env, folder, depth, found, LLP_OK};
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if ((descriptor < 0 || !llp_each_entry(descriptor, visit_entry, &job)) && job.status == LLP_OK)
        job.status = llp_fail_errno(env, "cannot list the folder %s", folder);
    if (descriptor >= 0)
        close(descriptor);
    return job.status;
}

/* "part-2" comes before "part-10". */
static int compare_paths(const void *left, const void *right) {
    return strverscmp(*(char *const *)left, *(char *const *)right);
}

static void sort_paths(llp_paths *paths) {
    if (paths->count)
        qsort(paths->items, paths->count, sizeof *paths->items, compare_paths);
}

/* A file that is missing is reported now, before the files ahead of it have been read. */
static llp_status add_file(llp_env *env, const char *path, llp_paths *files, uint64_t *bytes) {
    struct stat file;
    if ((strcmp(path, "-") ? stat(path, &file) : fstat(STDIN_FILENO, &file)) != 0)
        return llp_fail_errno(env, "%s: cannot open it", llp_input_name(path));
    *bytes += S_ISREG(file.st_mode) ? (uint64_t)file.st_size : 0;
    return llp_paths_add(env, files, llp_copy_string(env, path));
}

static llp_status add_parts(llp_env *env, const char *folder, contents *found, llp_paths *files, uint64_t *bytes) {
    LLP_TRY(list_folder(env, folder, 0, found));
    sort_paths(&found->parts);
    sort_paths(&found->others);
    if (!found->parts.count)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "%s: this is a folder without part-* files; name the file or files in it that hold the graph",
                        folder);
    if (found->others.count)
        llp_note(env, "passed over %s%s, being no part-* file", found->others.items[0],
                 found->others.count > 1 ? " and others" : "");
    for (size_t i = 0; i < found->parts.count; i++)
        LLP_TRY(add_file(env, found->parts.items[i], files, bytes));
    return LLP_OK;
}

llp_status llp_find_files(llp_env *env, const char *path, llp_paths *files, uint64_t *bytes) {
    struct stat file;
    if (strcmp(path, "-") == 0 || stat(path, &file) != 0 || !S_ISDIR(file.st_mode))
        return add_file(env, path, files, bytes);
    contents found = {0};
    const llp_status status = add_parts(env, path, &found, files, bytes);
    llp_paths_free(&found.parts);
    llp_paths_free(&found.others);
    return status;
}
