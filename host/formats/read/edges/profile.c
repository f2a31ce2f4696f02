#include "host/formats/read/edges/profile.h"

#include "host/core/hash.h"
#include "host/core/memory.h"

#include <stdlib.h>
#include <xxhash.h>

/* More rows would show more shared ids in a large graph. These take about a millisecond. */
#define MOST_ROWS 4096U
#define MOST_CELLS 32768U
/* A column that counts the rows is like any dense ids, and holds ids only in a tree or a star. */
#define COUNTER_DISCOUNT 0.55

/* What is known of a column only while its rows go by. */
typedef struct tally {
    uint32_t integers;
    uint32_t runs; /* of equal values */
    int64_t last;
} tally;

static uint64_t key_of(llp_span text, llp_number_form form, int64_t value) {
    return form <= LLP_DOUBTFUL_INTEGER ? llp_mix64((uint64_t)value) : XXH3_64bits(text.at, text.size);
}

static bool has_digit(llp_span text) {
    while (text.size && !llp_is_digit(*text.at))
        text = llp_span_after(text, 1);
    return text.size > 0;
}

/* As in 2024-05-03 or 3/5/2024, with or without a time. */
static bool is_date(llp_span text) {
    char shape[12] = "";
    for (size_t i = 0; i < LLP_MIN(text.size, sizeof shape - 1); i++)
        shape[i] = (char)(llp_is_digit(text.at[i]) ? '0' : text.at[i] == 'T' ? ' ' : text.at[i]);
    llp_span date = llp_span_of(shape);
    date.size = strcspn(shape, " ");
    return llp_is_one_of(date, "0000-00-00|0000/00/00|00/00/0000|0/00/0000|00/0/0000|0/0/0000|00.00.0000");
}

static void add_value(llp_column_profile *column, tally *seen, llp_span text) {
    int64_t value = 0;
    const llp_number_form form = llp_parse_id(text, &value);
    const uint64_t key = key_of(text, form, value);
    seen->runs += !column->filled || key != column->keys[column->filled - 1];
    column->keys[column->filled++] = key;
    column->fractions += form == LLP_INEXACT;
    column->with_digits += has_digit(text);
    if (form > LLP_DOUBTFUL_INTEGER) {
        column->dates += is_date(text);
        return;
    }
    if (seen->integers++) {
        column->sorted &= value >= seen->last;
        column->counts_rows &= value > seen->last && value - 1 == seen->last;
    }
    column->low = LLP_MIN(column->low, value);
    column->high = LLP_MAX(column->high, value);
    seen->last = value;
}

static int compare_keys(const void *left, const void *right) {
    const uint64_t keys[2] = {*(const uint64_t *)left, *(const uint64_t *)right};
    return (keys[0] > keys[1]) - (keys[0] < keys[1]);
}

/* The keys must still be in the order of the rows. */
static void count_repeats(llp_profile *profile, uint64_t *pairs) {
    const llp_column_profile *columns = profile->columns;
    if (columns[0].filled + columns[1].filled + columns[2].filled != 3 * profile->rows)
        return;
    for (uint32_t without = 0; without < 3; without++) {
        for (uint32_t i = 0; i < profile->rows; i++)
            pairs[i] = llp_mix64(columns[(without + 1) % 3].keys[i] + 1) ^ columns[(without + 2) % 3].keys[i];
        qsort(pairs, profile->rows, sizeof *pairs, compare_keys);
        for (uint32_t i = 1; i < profile->rows; i++)
            profile->repeats_without[without] += pairs[i] == pairs[i - 1];
    }
}

static bool is_nearly_all(uint32_t part, uint32_t whole) {
    return part && 10 * part >= 9 * whole;
}

static void finish_column(llp_column_profile *column, const tally *seen) {
    qsort(column->keys, column->filled, sizeof *column->keys, compare_keys);
    for (uint32_t i = 0; i < column->filled; i++)
        column->distinct += i == 0 || column->keys[i] != column->keys[i - 1];
    const bool grouped = seen->runs == column->distinct && 2 * column->distinct <= column->filled;
    if (is_nearly_all(seen->integers, column->filled)) {
        column->sorted |= grouped;
        column->kind = LLP_INTEGER_VALUES;
        column->counts_rows &= seen->integers > 2;
        return;
    }
    const bool numbers = is_nearly_all(seen->integers + column->fractions, column->filled);
    column->kind = numbers ? LLP_FRACTION_VALUES : LLP_TEXT_VALUES;
    column->sorted = grouped;
    column->counts_rows = false;
}

llp_status llp_profile_take(llp_env *env, const llp_sample *sample, uint32_t first, llp_profile *profile) {
    *profile = (llp_profile){0};
    for (uint32_t i = first; i < sample->count; i++)
        profile->width = LLP_MAX(profile->width, LLP_MIN(sample->rows[i].count, LLP_MAX_COLUMNS));
    if (!profile->width)
        return LLP_OK;
    llp_span rest = llp_span_between(sample->rows[first].text.at, sample->text.at + sample->text.size);
    const size_t most_rows = LLP_MIN(LLP_MIN(MOST_ROWS, MOST_CELLS / profile->width), rest.size);
    profile->storage = llp_alloc(env, most_rows * (profile->width + 1), sizeof *profile->storage);
    if (!profile->storage)
        return LLP_ERROR_MEMORY;
    tally seen[LLP_MAX_COLUMNS] = {{0}};
    for (uint32_t i = 0; i < profile->width; i++)
        profile->columns[i] = (llp_column_profile){.sorted = true,
                                                   .counts_rows = true,
                                                   .low = INT64_MAX,
                                                   .high = INT64_MIN,
                                                   .keys = profile->storage + i * most_rows};
    for (llp_row row; rest.size && profile->rows<most_rows; profile->rows += row.count> 0) {
        llp_sample_next_row(sample, &rest, &row);
        for (uint32_t i = 0; i < LLP_MIN(row.count, profile->width); i++)
            if (row.fields[i].text.size)
                add_value(&profile->columns[i], &seen[i], row.fields[i].text);
    }
    profile->is_all = sample->is_all && !rest.size;
    count_repeats(profile, profile->storage + most_rows * profile->width);
    for (uint32_t i = 0; i < profile->width; i++)
        finish_column(&profile->columns[i], &seen[i]);
    return LLP_OK;
}

void llp_profile_free(llp_profile *profile) {
    llp_free(profile->storage);
    profile->storage = NULL;
}

typedef struct overlap {
    uint32_t shared;
    uint32_t lone;
} overlap;

static uint32_t skip_equal(const llp_column_profile *column, uint32_t *at, uint64_t key) {
    const uint32_t start = *at;
    while (*at < column->filled && column->keys[*at] == key)
        ++*at;
    return *at - start;
}

static overlap overlap_of(const llp_profile *profile, llp_columns columns) {
    const llp_column_profile *left = &profile->columns[columns.source];
    const llp_column_profile *right = &profile->columns[columns.target];
    overlap found = {0, 0};
    for (uint32_t i = 0, j = 0; i < left->filled || j < right->filled;) {
        const bool left_first = j == right->filled || (i < left->filled && left->keys[i] < right->keys[j]);
        const uint64_t key = left_first ? left->keys[i] : right->keys[j];
        const uint32_t on_left = skip_equal(left, &i, key);
        const uint32_t on_right = skip_equal(right, &j, key);
        found.shared += on_left && on_right;
        found.lone += on_left + on_right == 1;
    }
    return found;
}

uint32_t llp_shared_values(const llp_profile *profile, llp_columns columns) {
    return overlap_of(profile, columns).shared;
}

uint32_t llp_lone_values(const llp_profile *profile, llp_columns columns) {
    return overlap_of(profile, columns).lone;
}

uint32_t llp_occurrences(const llp_profile *profile, llp_columns columns, llp_span value) {
    int64_t number = 0;
    const llp_number_form form = llp_parse_id(value, &number);
    const uint64_t key = key_of(value, form, number);
    uint32_t count = 0;
    for (int end = 0; end < 2; end++) {
        const llp_column_profile *column = &profile->columns[end ? columns.target : columns.source];
        for (uint32_t i = 0; i < column->filled; i++)
            count += column->keys[i] == key;
    }
    return count;
}

static double length_of(double low, double high) {
    return high < low ? 0 : high - low + 1;
}

/* The start of a sorted column shows only the low end of its range, so it is enough that the other one covers that. */
static double coverage(const llp_column_profile *sorted, const llp_column_profile *other) {
    if (2 * other->distinct < sorted->distinct)
        return 0;
    /* The other's lowest values may be yet to come. */
    const double low = (double)other->low - length_of((double)other->low, (double)other->high) / 16 - 1;
    return length_of(LLP_MAX((double)sorted->low, low), (double)LLP_MIN(sorted->high, other->high)) /
           length_of((double)sorted->low, (double)sorted->high);
}

static double likeness_of_integers(const llp_profile *profile, const llp_column_profile *left,
                                   const llp_column_profile *right, uint32_t shared) {
    const double whole = length_of((double)LLP_MIN(left->low, right->low), (double)LLP_MAX(left->high, right->high));
    const double common = length_of((double)LLP_MAX(left->low, right->low), (double)LLP_MIN(left->high, right->high));
    /* Sparse ids are like names: they do not meet by chance. */
    if (shared > 1 && whole > 1000.0 * (left->distinct + right->distinct) &&
        shared * common > 10.0 * left->distinct * right->distinct)
        return 1;
    const double variety = (double)LLP_MIN(left->distinct, right->distinct) / LLP_MAX(left->distinct, right->distinct);
    const double by_range = common / whole * LLP_MIN(2 * variety, 1);
    const double by_values = (double)shared / (left->distinct + right->distinct - shared);
    const bool one_sorted = !profile->is_all && left->sorted != right->sorted;
    const double by_coverage = !one_sorted ? 0 : left->sorted ? coverage(left, right) : coverage(right, left);
    return LLP_MAX(LLP_MAX(by_range, by_values), by_coverage);
}

double llp_likeness(const llp_profile *profile, llp_columns columns) {
    const llp_column_profile *left = &profile->columns[columns.source];
    const llp_column_profile *right = &profile->columns[columns.target];
    const uint32_t shared = llp_shared_values(profile, columns);
    if (left->kind != LLP_INTEGER_VALUES || right->kind != LLP_INTEGER_VALUES)
        return shared > 1;
    const double likeness = likeness_of_integers(profile, left, right, shared);
    return left->counts_rows || right->counts_rows ? COUNTER_DISCOUNT * likeness : likeness;
}
