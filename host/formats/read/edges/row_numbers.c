#include "host/formats/read/edges/row_numbers.h"

#include <inttypes.h>

static llp_status refuse_row_numbers(llp_env *env, uint64_t line, const llp_row_layout *layout) {
    return llp_fail_at_line(env, line,
                            "the header is one column short, so it is ambiguous whether the rows start with their "
                            "numbers; give --columns %" PRIu32 ",%" PRIu32 " if so, or else --columns %" PRIu32
                            ",%" PRIu32,
                            layout->source + 2, layout->target + 2, layout->source + 1, layout->target + 1);
}

static bool last_is_repeat(const uint64_t *numbers, uint32_t last) {
    for (uint32_t i = 0; i < last; i++)
        if (numbers[i] == numbers[last])
            return true;
    return false;
}

llp_status llp_allow_for_row_numbers(llp_env *env, const llp_sample *sample, uint32_t header, uint32_t first,
                                     llp_row_layout *layout) {
    const uint32_t rows = sample->count - first;
    const uint32_t source = layout->source + 1;
    const uint32_t target = layout->target + 1;
    uint32_t widest = 0;
    uint64_t numbers[LLP_SAMPLE_ROWS] = {0};
    bool quoted = true;
    bool rising = true;
    bool quotes_tell = true;
    for (uint32_t i = 0; i < rows; i++) {
        llp_row row;
        llp_sample_fields(sample, first + i, &row);
        if (!llp_row_text(&row, source).size || !llp_row_text(&row, target).size ||
            !llp_parse_count(llp_row_text(&row, 0), &numbers[i]) || last_is_repeat(numbers, i))
            return LLP_OK;
        widest = LLP_MAX(widest, row.count);
        quoted &= row.fields[0].quoted;
        /* R quotes names, and of numbers only the row's. */
        quotes_tell &= row.fields[source].quoted == row.fields[target].quoted &&
                       !(row.fields[source].quoted && llp_is_numeric(row.fields[source].text));
        rising &= i == 0 || numbers[i] > numbers[i - 1];
    }
    if (widest != sample->rows[header].count + 1)
        return LLP_OK;
    /* A few sources may rise by chance. */
    const bool counting = rising && (numbers[rows - 1] <= rows || rows > LLP_TELLING_ROWS);
    if (!quoted || !(counting || quotes_tell))
        return quoted || (counting && rows > 2) ? refuse_row_numbers(env, sample->rows[header].line, layout) : LLP_OK;
    layout->source = source;
    layout->target = target;
    layout->columns++;
    layout->direction += layout->direction != LLP_NO_COLUMN;
    return LLP_OK;
}
