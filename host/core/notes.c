#include "host/core/notes.h"

#include "host/core/error.h"
#include "host/core/ranks.h"
#include "host/core/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *note_at(const llp_env *env, size_t index) {
    char key[32];
    snprintf(key, sizeof key, "notes.%zu", index);
    const char *note = llp_report_get_string(env, key);
    return note ? note : "";
}

static void add_if_new(llp_env *env, const char *line) {
    for (size_t i = 0; i < llp_report_get_length(env, "notes"); i++)
        if (strcmp(note_at(env, i), line) == 0)
            return;
    if (strncmp(line, LLP_WARNING_PREFIX, strlen(LLP_WARNING_PREFIX)) == 0)
        llp_warn(env, "%s", line + strlen(LLP_WARNING_PREFIX));
    else
        llp_note(env, "%s", line);
}

void llp_note_once(llp_env *env, const char *format, ...) {
    char line[LLP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    add_if_new(env, line);
}

static llp_status share(llp_env *env, llp_buffer *own, llp_buffer *all) {
    uint64_t size = 0, total = 0;
    for (size_t i = 0; i < llp_report_get_length(env, "notes"); i++) {
        const char *note = note_at(env, i);
        const size_t bytes = strlen(note) + 1;
        LLP_TRY(llp_buffer_reserve(env, own, size + bytes, 1));
        memcpy((char *)own->items + size, note, bytes);
        size += bytes;
    }
    LLP_TRY(llp_ranks_collect(env, own->items, size, all, &total));
    for (const char *note = all->items, *end = note + total; note < end; note += strlen(note) + 1)
        add_if_new(env, note);
    return LLP_OK;
}

llp_status llp_share_notes(llp_env *env) {
    llp_buffer own = {0}, all = {0};
    const llp_status status = env->ranks ? share(env, &own, &all) : LLP_OK;
    llp_buffer_free(&own);
    llp_buffer_free(&all);
    return status;
}
