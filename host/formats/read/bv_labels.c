/* WebGraph keeps the labels of arcs in files of their own, whose .properties names the graph that has the arcs. */
#include "host/formats/bv_files.h"

#include "host/bv/properties.h"
#include "host/core/error.h"
#include "host/core/memory.h"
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

llp_status llp_bv_look_under_labels(llp_env *env, char **base) {
    char name[PATH_MAX];
    char *labelled = *base;
    if (!find_underlying(labelled, name, sizeof name))
        return LLP_OK;
    const char *slash = *name == '/' ? NULL : strrchr(labelled, '/');
    *base = llp_format_string(env, "%.*s%s", slash ? (int)(slash + 1 - labelled) : 0, labelled, name);
    if (*base)
        llp_note(env, "%s holds labels, which were ignored, for the arcs of %s", labelled, *base);
    llp_free(labelled);
    return *base ? LLP_OK : LLP_ERROR_MEMORY;
}
