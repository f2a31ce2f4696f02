#include "host/formats/npy.h"

#include "host/formats/read/stream/text.h"

#include <stdio.h>

#define MARK "\x93NUMPY"
#define MARK_SIZE (sizeof MARK - 1)
/* NumPy itself refuses a dictionary of more than 10,000 bytes. */
#define LONGEST_DICTIONARY 65535U
/* What we write. It holds two lengths of 20 digits, and leaves the data aligned as NumPy does. */
#define WRITTEN_HEADER_SIZE 128U

llp_status llp_is_npy(llp_source *source, bool *is_npy) {
    llp_span head;
    LLP_TRY(llp_source_peek(source, MARK_SIZE, &head));
    *is_npy = llp_span_equal(head, llp_span_of(MARK));
    return LLP_OK;
}

/* The text from a key's value on, which is empty without that key. */
static llp_span value_of(llp_span dictionary, const char *key) {
    const char *found = memmem(dictionary.at, dictionary.size, key, strlen(key));
    const char *end = dictionary.at + dictionary.size;
    const char *colon = found ? memchr(found, ':', (size_t)(end - found)) : NULL;
    return llp_trim(llp_span_between(colon ? colon + 1 : end, end));
}

/* Such as '<i8' or '|u1'. */
static bool parse_type(llp_span text, llp_integer_type *type) {
    if (text.size < 5 || !llp_starts_with(text, "'|\"") || text.at[4] != text.at[0] || !text.at[1] ||
        !strchr("<>|=", text.at[1]) || !llp_starts_with(llp_span_after(text, 2), "i1|i2|i4|i8|u1|u2|u4|u8") ||
        text.at[2] == 'U') /* a capital means Unicode text */
        return false;
    *type = (llp_integer_type){(uint32_t)(text.at[3] - '0'), text.at[2] == 'i', text.at[1] == '>'};
    return true;
}

/* Such as (30, 2) or (30,). Python 2 put an L after each length. */
static bool parse_shape(llp_span text, llp_npy_array *array) {
    const char *end = llp_starts_with(text, "(") ? memchr(text.at, ')', text.size) : NULL;
    if (!end)
        return false;
    snprintf(array->shape_text, sizeof array->shape_text, "%s",
             llp_excerpt_of(llp_span_between(text.at, end + 1)).text);
    for (const char *at = text.at + 1; llp_trim(llp_span_between(at, end)).size; array->dimensions++) {
        const char *comma = memchr(at, ',', (size_t)(end - at));
        llp_span word = llp_trim(llp_span_between(at, comma ? comma : end));
        uint64_t length = 0;
        word.size -= llp_ends_with(word, "l");
        if (!llp_parse_count(word, &length))
            return false;
        if (array->dimensions < LLP_COUNT(array->shape))
            array->shape[array->dimensions] = length;
        at = comma ? comma + 1 : end;
    }
    return true;
}

static llp_status parse_dictionary(llp_env *env, llp_span dictionary, llp_npy_array *array) {
    *array = (llp_npy_array){.shape = {1, 1}};
    const llp_span type = value_of(dictionary, "descr");
    const llp_span order = value_of(dictionary, "fortran_order");
    array->fortran_order = llp_starts_with(order, "true");
    if (!type.size || !llp_starts_with(order, "true|false") || !parse_shape(value_of(dictionary, "shape"), array))
        return llp_fail(env, LLP_ERROR_INPUT, "its NumPy header is damaged: %s", llp_excerpt_of(dictionary).text);
    if (parse_type(type, &array->type))
        return LLP_OK;
    if (*type.at == '[')
        return llp_fail(env, LLP_ERROR_INPUT,
                        "this NumPy array holds records, not plain integers; save numpy.column_stack of the two fields "
                        "that hold the ends");
    const char *comma = memchr(type.at, ',', type.size);
    return llp_fail(env, LLP_ERROR_INPUT,
                    "this NumPy array holds %s, not plain integers; save array.astype('int64') if its values are whole "
                    "numbers, or else a text file",
                    llp_excerpt_of(comma ? llp_span_between(type.at, comma) : type).text);
}

llp_status llp_npy_read_header(llp_source *source, llp_npy_array *array) {
    bool is_npy = false;
    LLP_TRY(llp_is_npy(source, &is_npy));
    if (!is_npy)
        return llp_fail(source->env, LLP_ERROR_INPUT, "it does not start as a .npy file from numpy.save does");
    llp_span head;
    LLP_TRY(llp_source_peek(source, MARK_SIZE + 6, &head));
    /* After version 1, the dictionary's length takes four bytes instead of two. */
    const llp_integer_type length_type = {head.size > MARK_SIZE && head.at[MARK_SIZE] == 1 ? 2 : 4, false, false};
    const size_t start = MARK_SIZE + 2 + length_type.width;
    const size_t length = head.size < start ? 0 : (size_t)llp_integer_at(head.at + MARK_SIZE + 2, length_type);
    LLP_TRY(llp_source_peek(source, start + LLP_MIN(length, LONGEST_DICTIONARY), &head));
    if (head.size < start + length)
        return llp_fail(source->env, LLP_ERROR_INPUT, "its NumPy header is truncated or damaged");
    llp_source_skip(source, start + length);
    return parse_dictionary(source->env, llp_span_after(head, start), array);
}

llp_status llp_npy_write_header(llp_output_file *file, uint64_t rows, uint64_t columns) {
    char header[WRITTEN_HEADER_SIZE] = MARK "\1\0";
    char second[24] = "";
    const size_t start = MARK_SIZE + 4;
    if (columns)
        snprintf(second, sizeof second, " %" PRIu64, columns);
    header[MARK_SIZE + 2] = (char)(sizeof header - start);
    const size_t end =
        start + (size_t)snprintf(header + start, sizeof header - start,
                                 "{'descr': '<i8', 'fortran_order': False, 'shape': (%" PRIu64 ",%s), }", rows, second);
    memset(header + end, ' ', sizeof header - end);
    header[sizeof header - 1] = '\n';
    return llp_output_write(file, header, sizeof header);
}
