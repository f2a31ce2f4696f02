/* Only names can show that a file is in a legacy code page, and only all of them together. */
#include "host/formats/read/readers.h"

#include "host/core/memory.h"
#include "host/formats/read/stream/encoding.h"

static bool is_ascii(const char *name) {
    while (*name && (unsigned char)*name < 0x80)
        name++;
    return !*name;
}

/* The names lie in the order of their nodes, so they can be converted as one text. */
static llp_status convert(llp_env *env, llp_ids *ids) {
    llp_source *source = NULL;
    char *names = NULL;
    uint64_t size = 0;
    llp_status status = llp_source_open_memory(env, (llp_span){ids->names, ids->name_bytes}, &source);
    if (status == LLP_OK)
        status = llp_decode_from("CP1252", &source);
    if (status == LLP_OK)
        status = llp_source_read_all(source, &names, &size);
    llp_source_close(source);
    LLP_TRY(status);
    llp_free(ids->names);
    ids->names = names;
    ids->name_bytes = size;
    for (uint32_t node = 1; node < ids->nodes; node++)
        ids->name_starts[node] = ids->name_starts[node - 1] + strlen(llp_ids_name(ids, node - 1)) + 1;
    return LLP_OK;
}

llp_status llp_decode_legacy_names(llp_env *env, llp_ids *ids) {
    if (llp_is_utf8((llp_span){ids->names, ids->name_bytes}))
        return LLP_OK;
    uint32_t example = UINT32_MAX;
    const char *contrary = NULL;
    for (uint32_t node = 0; node < ids->nodes; node++) {
        const char *name = llp_ids_name(ids, node);
        const bool utf8 = llp_is_utf8(llp_span_of(name));
        if (!utf8 && example == UINT32_MAX)
            example = node;
        /* Windows-1252 leaves these five bytes undefined. */
        if (!contrary && (utf8 ? !is_ascii(name) : strpbrk(name, "\x81\x8D\x8F\x90\x9D") != NULL))
            contrary = name;
    }
    if (contrary)
        return llp_fail(env, LLP_ERROR_INPUT,
                        "the name '%s' is not UTF-8, and '%s' is not Windows-1252; name the file's encoding with "
                        "--encoding, or save it as UTF-8",
                        llp_excerpt_of(llp_span_of(llp_ids_name(ids, example))).text,
                        llp_excerpt_of(llp_span_of(contrary)).text);
    LLP_TRY(convert(env, ids));
    llp_note(env, "the names are not UTF-8 and were read as Windows-1252, as in '%s'; --encoding names another",
             llp_excerpt_of(llp_span_of(llp_ids_name(ids, example))).text);
    return LLP_OK;
}
