/* WebGraph keeps the labels of arcs in files of their own, whose .properties names the graph that has the arcs. */
#include "host/formats/bv_files.h"

#include "host/bv/properties.h"
#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/formats/label_files.h"
#include "host/formats/output/checksums.h"
#include "host/formats/output/io.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* What cannot be read here is left for the reader of the graph to explain. */
static bool find_underlying(const char *base, char *name, size_t room) {
    char text[LLP_BV_PROPERTIES_SIZE];
    char path[PATH_MAX];
    uint64_t size = 0;
    snprintf(path, sizeof path, "%s.properties", base);
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool readable = llp_read_fully(descriptor, text, sizeof text, &size);
    close(descriptor);
    return readable && llp_bv_parse_underlying(text, size, name, room);
}

static llp_status lists_labels(llp_env *env, const char *base, bool *is_ours, bool *has_labels) {
    llp_checksums listed;
    LLP_TRY(llp_checksums_read(env, base, &listed));
    *is_ours = listed.files.count > 0;
    *has_labels = llp_suffixes_find(&listed.files, LLP_LABELLED LLP_PROPERTIES) >= 0;
    return LLP_OK;
}

/* Our own labels are known by their name, which so may change together with the graph's. */
static llp_status find_our_graph(llp_env *env, const char *labelled, char **base) {
    const size_t stem = llp_excess(strlen(labelled), strlen(LLP_LABELLED));
    bool has_labels = false;
    if (strcmp(labelled + stem, LLP_LABELLED) != 0)
        return LLP_OK;
    char *found = llp_format_string(env, "%.*s", (int)stem, labelled);
    const llp_status status = found ? lists_labels(env, found, &(bool){false}, &has_labels) : LLP_ERROR_MEMORY;
    if (has_labels)
        *base = found;
    else
        llp_free(found);
    return status;
}

/* *base is NULL unless that is an arc-labelled graph. */
static llp_status look_under_labels(llp_env *env, const char *labelled, char **base) {
    char name[PATH_MAX];
    *base = NULL;
    if (!find_underlying(labelled, name, sizeof name))
        return LLP_OK;
    LLP_TRY(find_our_graph(env, labelled, base));
    const char *slash = *name == '/' ? NULL : strrchr(labelled, '/');
    if (!*base)
        *base = llp_format_string(env, "%.*s%s", slash ? (int)(slash + 1 - labelled) : 0, labelled, name);
    return *base ? LLP_OK : LLP_ERROR_MEMORY;
}

llp_status llp_bv_find_base(llp_env *env, const char *path, char **base) {
    char *named = NULL;
    *base = NULL;
    LLP_TRY(llp_bv_find_named_base(env, path, &named));
    const llp_status status = named ? look_under_labels(env, named, base) : LLP_OK;
    if (status == LLP_OK && !*base)
        *base = named;
    else
        llp_free(named);
    return status;
}

static const char *without_folder(const char *path) {
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

/* Labels that a graph of ours does not list were made for the graph that it replaced. */
static llp_status find_beside(llp_env *env, const char *base, char **labelled) {
    char name[PATH_MAX];
    bool is_ours = false, has_labels = false;
    LLP_TRY(lists_labels(env, base, &is_ours, &has_labels));
    if (is_ours && !has_labels)
        return LLP_OK;
    char *beside = llp_format_string(env, "%s" LLP_LABELLED, base);
    if (!beside)
        return LLP_ERROR_MEMORY;
    if (is_ours ||
        (find_underlying(beside, name, sizeof name) && strcmp(without_folder(name), without_folder(base)) == 0))
        *labelled = beside;
    else
        llp_free(beside);
    return LLP_OK;
}

/* Labels with sound checksums of their own could still have been copied from another graph. */
static llp_status check_owner(llp_env *env, const char *base, const char *labelled) {
    llp_checksum_state state = LLP_CHECKSUMS_NONE;
    if (strncmp(labelled, base, strlen(base)) == 0 && strcmp(labelled + strlen(base), LLP_LABELLED) == 0)
        LLP_TRY(llp_checksum_check(env, base, LLP_LABELLED LLP_PROPERTIES, &state));
    return state == LLP_CHECKSUM_DIFFERS ? llp_fail_checksum(env, base, LLP_LABELLED LLP_PROPERTIES) : LLP_OK;
}

static llp_status find_labels(llp_env *env, const llp_format_options *options, const char *path, const char *base,
                              char **labelled) {
    LLP_TRY(llp_bv_find_named_base(env, path, labelled));
    if (!*labelled || strcmp(*labelled, base) == 0) {
        llp_free(*labelled);
        *labelled = NULL;
        LLP_TRY(find_beside(env, base, labelled));
    }
    if (!*labelled && llp_keeps_weights(options))
        return llp_fail(env, LLP_ERROR_INPUT,
                        "%s was stored without weights; compress it with --weights, or name the labelled graph over it",
                        base);
    const bool is_wanted = llp_keeps_weights(options) || options->stored_weights;
    return *labelled && is_wanted ? check_owner(env, base, *labelled) : LLP_OK;
}

llp_status llp_labels_find(llp_env *env, const llp_format_options *options, const char *path, const char *base,
                           char **labelled) {
    const llp_status status = find_labels(env, options, path, base, labelled);
    if (status != LLP_OK) {
        llp_free(*labelled);
        *labelled = NULL;
    }
    return status;
}
