#include "host/formats/read/edges/columns.h"

#include "host/formats/read/edges/headers.h"

#include <stdio.h>

/* Up to so many different values are more likely classes or ratings than nodes. */
#define HANDFUL 8U
/* The assumed columns stand unless their likeness is below this share of another pair's. */
#define BENEFIT_OF_DOUBT 0.85
/* Sources and targets may cover unequal ranges, but hardly so unequal that their likeness falls below this. */
#define FAINTLY_ALIKE 0.15

static llp_span name_of(const llp_row *header, uint32_t column) {
    return header ? llp_row_text(header, column) : (llp_span){"", 0};
}

/* A name that needs no quotes in a shell, and that --columns would take for this column. */
static bool can_be_named(const llp_row *header, uint32_t column) {
    const llp_span name = name_of(header, column);
    for (size_t i = 0; i < name.size; i++) {
        const char c = llp_lower(name.at[i]);
        if (!(c >= 'a' && c <= 'z') && c != '_' && !(i && (llp_is_digit(c) || c == '.' || c == '-')))
            return false;
    }
    return name.size && name.size <= 40 && llp_find_column(header, name) == column;
}

llp_columns_option llp_spell_columns(const llp_row *header, llp_columns columns) {
    llp_columns_option option;
    const llp_span source = name_of(header, columns.source);
    const llp_span target = name_of(header, columns.target);
    if (can_be_named(header, columns.source) && can_be_named(header, columns.target))
        snprintf(option.text, sizeof option.text, "--columns %.*s,%.*s", (int)source.size, source.at, (int)target.size,
                 target.at);
    else
        snprintf(option.text, sizeof option.text, "--columns %" PRIu32 ",%" PRIu32, columns.source + 1,
                 columns.target + 1);
    return option;
}

static uint32_t common_columns(llp_columns left, llp_columns right) {
    return (uint32_t)(left.source == right.source || left.source == right.target) +
           (left.target == right.source || left.target == right.target);
}

llp_status llp_refuse_header(llp_env *env, const llp_row *header, llp_columns likelier, llp_columns other) {
    const bool same = likelier.source == other.source && likelier.target == other.target;
    return llp_fail(
        env, LLP_ERROR_INPUT,
        "its header leaves it ambiguous which columns are the source and the target; name them, as in %s%s%s",
        llp_spell_columns(header, likelier).text, same ? "" : " or ",
        same ? "" : llp_spell_columns(header, other).text);
}

/* ---- What speaks against a column ---- */

static const llp_column_profile *values_of(const llp_table *table, uint32_t column) {
    return &table->profile->columns[column];
}

static bool has_telling_rows(const llp_table *table) {
    return table->profile->rows > LLP_TELLING_ROWS;
}

static bool is_named_otherwise(const llp_table *table, uint32_t column) {
    const llp_span name = name_of(table->header, column);
    return table->header && column < table->header->count && (llp_names_row_numbers(name) || llp_names_measure(name));
}

static bool holds_dates(const llp_table *table, uint32_t column) {
    return 2 * values_of(table, column)->dates > table->profile->rows;
}

static bool is_something_else(const llp_table *table, uint32_t column) {
    return is_named_otherwise(table, column) || holds_dates(table, column);
}

static bool could_hold_ids(const llp_table *table, uint32_t column) {
    const llp_column_profile *values = values_of(table, column);
    return values->kind != LLP_FRACTION_VALUES && 10 * values->filled >= 9 * table->profile->rows &&
           !is_something_else(table, column);
}

/* The first sources of a sorted file are few too, so that does not count. Relations come in hundreds. */
static bool has_few_values(const llp_table *table, uint32_t column) {
    const llp_column_profile *values = values_of(table, column);
    const bool text = values->kind == LLP_TEXT_VALUES;
    const uint32_t few = text ? LLP_MAX(HANDFUL, table->profile->rows / 8) : HANDFUL;
    return has_telling_rows(table) && values->distinct <= few && (!values->sorted || (text && table->profile->is_all));
}

static bool never_repeats(const llp_table *table, uint32_t column) {
    return has_telling_rows(table) && values_of(table, column)->distinct == table->profile->rows;
}

static bool is_odd(const llp_table *table, uint32_t column) {
    return !could_hold_ids(table, column) || llp_names_attribute(name_of(table->header, column)) ||
           values_of(table, column)->counts_rows || has_few_values(table, column) || never_repeats(table, column);
}

/* ---- The likeliest other pair ---- */

typedef struct candidate {
    llp_columns columns; /* its source is LLP_NO_COLUMN if there is none */
    double likeness;
    double shared;   /* the share of their values that stand in both, which breaks ties */
    uint32_t equals; /* other pairs that are alike too */
} candidate;

/* The first few values of a long sorted column are like any range that holds them. */
static bool says_little(const llp_table *table, uint32_t column) {
    const llp_column_profile *values = values_of(table, column);
    return has_telling_rows(table) && values->kind == LLP_INTEGER_VALUES && values->sorted &&
           values->distinct <= HANDFUL && !table->profile->is_all;
}

static bool could_be_ends(const llp_table *table, llp_columns pair, llp_columns assumed) {
    const llp_column_profile *left = values_of(table, pair.source);
    const llp_column_profile *right = values_of(table, pair.target);
    if (!could_hold_ids(table, pair.source) || !could_hold_ids(table, pair.target) || left->kind != right->kind)
        return false;
    if (says_little(table, pair.source) || says_little(table, pair.target))
        return false;
    /* Two more columns may describe the two ends, with their classes for instance. */
    if (has_telling_rows(table) && !common_columns(pair, assumed) &&
        LLP_MAX(left->distinct, right->distinct) <= HANDFUL)
        return false;
    return common_columns(pair, assumed) < 2 &&
           (!has_telling_rows(table) || LLP_MAX(left->distinct, right->distinct) > 2);
}

static candidate find_likeliest(const llp_table *table, llp_columns assumed) {
    const llp_profile *profile = table->profile;
    const uint32_t width = LLP_MAX(profile->width, table->header ? LLP_MIN(table->header->count, LLP_MAX_COLUMNS) : 0);
    candidate best = {{LLP_NO_COLUMN, LLP_NO_COLUMN}, -1, 0, 0};
    uint32_t alike = 0;
    for (llp_columns pair = {assumed.source, 0}; pair.source < width; pair.source++)
        for (pair.target = pair.source + 1; pair.target < width; pair.target++) {
            if (!could_be_ends(table, pair, assumed))
                continue;
            const double likeness = llp_likeness(profile, pair);
            const double shared =
                (double)llp_shared_values(profile, pair) /
                (values_of(table, pair.source)->distinct + values_of(table, pair.target)->distinct + 1);
            alike += likeness >= LLP_ALIKE;
            if (likeness + shared > best.likeness + best.shared)
                best = (candidate){pair, likeness, shared, 0};
        }
    best.equals = alike - (best.likeness >= LLP_ALIKE);
    return best;
}

/* ---- Warnings ---- */

typedef struct reason {
    char text[128];
} reason;

static llp_status doubt_columns(const llp_table *table, llp_columns taken, llp_columns likelier, const char *why) {
    const llp_profile *profile = table->profile;
    const bool lists = !table->header && never_repeats(table, taken.source) && likelier.source == taken.target;
    const bool split_names = table->separator == LLP_BLANKS && profile->width >= taken.target + 3 &&
                             values_of(table, taken.source)->kind == LLP_TEXT_VALUES;
    return llp_doubt(table->input,
                     "columns %" PRIu32 " and %" PRIu32 " are taken as the source and the target, but %s; give %s if "
                     "those hold the arcs, %sor %s to confirm%s",
                     taken.source + 1, taken.target + 1, why, llp_spell_columns(table->header, likelier).text,
                     lists ? "--from adjlist if each row lists a node's successors, " : "",
                     llp_spell_columns(table->header, taken).text,
                     split_names ? "; names that hold blanks need tabs or commas between them" : "");
}

static reason reason_against(const llp_table *table, llp_columns assumed, llp_columns likelier) {
    reason why;
    const bool keeps_source = likelier.source == assumed.source;
    const uint32_t column = keeps_source ? assumed.target : assumed.source;
    const llp_column_profile *values = values_of(table, column);
    if (values->counts_rows)
        snprintf(why.text, sizeof why.text, "column %" PRIu32 " counts the rows", column + 1);
    else if (is_named_otherwise(table, column))
        snprintf(why.text, sizeof why.text, "column %" PRIu32 " is called '%s'", column + 1,
                 llp_excerpt_of(name_of(table->header, column)).text);
    else if (holds_dates(table, column))
        snprintf(why.text, sizeof why.text, "column %" PRIu32 " holds dates", column + 1);
    else if (has_few_values(table, column))
        snprintf(why.text, sizeof why.text,
                 "column %" PRIu32 " has only %" PRIu32 " different value%s in %" PRIu32 " rows", column + 1,
                 values->distinct, values->distinct == 1 ? "" : "s", table->profile->rows);
    else
        snprintf(why.text, sizeof why.text, "they share %s, and columns %" PRIu32 " and %" PRIu32 " are more alike",
                 llp_shared_values(table->profile, assumed) ? "fewer ids" : "no ids", likelier.source + 1,
                 likelier.target + 1);
    return why;
}

/* ---- By the header's words ---- */

static bool is_weak(const llp_table *table, llp_columns assumed) {
    for (uint32_t column = assumed.source; column <= assumed.target; column++)
        if (is_named_otherwise(table, column) || llp_names_attribute(name_of(table->header, column)) ||
            values_of(table, column)->counts_rows)
            return true;
    return llp_likeness(table->profile, assumed) < LLP_ALIKE;
}

static llp_status take_named_pair(const llp_table *table, const llp_named_pair *named, llp_columns *columns) {
    *columns = named->columns;
    if (named->rival.source == LLP_NO_COLUMN)
        return LLP_OK;
    return doubt_columns(table, named->columns, named->rival, "two other columns are named as a pair too");
}

/* The assumed columns may be the pair itself, or the pair the wrong way round. */
static llp_status weigh_assumed_names(const llp_table *table, llp_columns *columns, bool *settled) {
    const llp_columns reversed = {columns->target, columns->source};
    const llp_span source = name_of(table->header, columns->source);
    const llp_span target = name_of(table->header, columns->target);
    const llp_pair_kind backwards = llp_kind_of_pair(target, source);
    *settled = llp_kind_of_pair(source, target) > LLP_VAGUE_PAIR && !llp_names_measure(source);
    if (*settled || backwards <= LLP_VAGUE_PAIR || llp_names_measure(source))
        return LLP_OK;
    *settled = true;
    if (!llp_pair_has_roles(backwards))
        return doubt_columns(table, *columns, reversed, "their names suggest the opposite direction");
    *columns = reversed;
    return LLP_OK;
}

static llp_status follow_names(const llp_table *table, llp_columns *columns, bool *settled) {
    LLP_TRY(weigh_assumed_names(table, columns, settled));
    const llp_columns assumed = *columns;
    const llp_named_pair named = llp_find_named_pair(table->header);
    if (*settled || !named.kind || common_columns(named.columns, assumed) == 2 ||
        values_of(table, named.columns.source)->kind == LLP_FRACTION_VALUES)
        return LLP_OK;
    const bool telling = named.kind > LLP_VAGUE_PAIR;
    const bool weak = is_weak(table, assumed);
    const bool odd = is_odd(table, assumed.source) || is_odd(table, assumed.target);
    const bool alike = !has_telling_rows(table) || llp_likeness(table->profile, named.columns) >= LLP_ALIKE;
    *settled = true;
    if (telling ? common_columns(named.columns, assumed) || (weak && (odd || named.kind >= LLP_NAMED_ENDS))
                : weak && odd && alike && common_columns(named.columns, assumed))
        return take_named_pair(table, &named, columns);
    if (telling && (weak || llp_pair_has_roles(named.kind)))
        return doubt_columns(table, assumed, named.columns, "the header names another pair");
    if (has_telling_rows(table) && alike && common_columns(named.columns, assumed))
        return doubt_columns(table, assumed, named.columns, "the header names another pair");
    *settled = false;
    return LLP_OK;
}

/* The first two columns that are not named as something else, or else the assumed ones. */
static llp_columns first_plain_columns(const llp_table *table, llp_columns assumed) {
    uint32_t source = LLP_NO_COLUMN;
    for (uint32_t column = assumed.source; column < LLP_MIN(table->header->count, LLP_MAX_COLUMNS); column++) {
        if (!could_hold_ids(table, column) || llp_names_attribute(name_of(table->header, column)))
            continue;
        if (source != LLP_NO_COLUMN)
            return (llp_columns){source, column};
        source = column;
    }
    return assumed;
}

/* A header that names no pair may still show that the assumed columns are not the ends. */
static llp_status check_names(const llp_table *table, llp_columns assumed, const candidate *likeliest) {
    const llp_row *header = table->header;
    const llp_named_columns named = llp_find_named_columns(header);
    const bool misplaced = (named.source != LLP_NO_COLUMN && named.source != assumed.source) ||
                           (named.target != LLP_NO_COLUMN && named.target != assumed.target);
    const bool attribute =
        llp_names_attribute(name_of(header, assumed.source)) || llp_names_attribute(name_of(header, assumed.target));
    const bool others = header->count > assumed.target + 1 && !llp_names_attribute(name_of(header, assumed.target + 1));
    if (!misplaced && !(attribute && others))
        return LLP_OK;
    const bool values_tell = has_telling_rows(table) && likeliest->likeness >= LLP_ALIKE;
    llp_columns likelier = values_tell ? likeliest->columns : first_plain_columns(table, assumed);
    if (likelier.source == named.target || likelier.target == named.source)
        likelier = (llp_columns){likelier.target, likelier.source};
    return llp_refuse_header(table->input->env, header, likelier, assumed);
}

/* ---- By the values ---- */

/* The first further column that could hold the ids that one of the assumed columns does. */
static uint32_t find_contender(const llp_table *table, llp_columns assumed) {
    for (uint32_t column = assumed.target + 1; column < table->profile->width; column++) {
        const llp_column_profile *values = values_of(table, column);
        if (could_hold_ids(table, column) && !values->sorted && values->distinct > 2 * HANDFUL &&
            (values->kind == values_of(table, assumed.source)->kind ||
             values->kind == values_of(table, assumed.target)->kind))
            return column;
    }
    return LLP_NO_COLUMN;
}

/* Names at both ends that recur, and between them a few other words that never stand at an end. */
static bool holds_triples(const llp_table *table, llp_columns assumed, const candidate *likeliest) {
    const llp_column_profile *middle = values_of(table, assumed.target);
    const llp_columns ends = likeliest->columns;
    return !table->header && likeliest->likeness >= LLP_ALIKE && !likeliest->equals && ends.source == assumed.source &&
           ends.target == assumed.target + 1 && middle->kind == LLP_TEXT_VALUES &&
           values_of(table, ends.source)->kind == LLP_TEXT_VALUES &&
           2 * middle->distinct <= values_of(table, ends.target)->distinct &&
           !llp_shared_values(table->profile, assumed);
}

/* Among integer ids, the parser would refuse such a column too, but could not say what to take instead. */
static llp_status check_no_fractions(const llp_table *table, llp_columns assumed, const candidate *likeliest) {
    const bool integers = values_of(table, assumed.source)->kind != LLP_TEXT_VALUES &&
                          values_of(table, assumed.target)->kind != LLP_TEXT_VALUES;
    for (uint32_t column = assumed.source; column <= assumed.target; column++)
        if (integers && 2 * values_of(table, column)->fractions > table->profile->rows &&
            likeliest->columns.source != LLP_NO_COLUMN && llp_likeness(table->profile, assumed) < LLP_ALIKE)
            return llp_fail(table->input->env, LLP_ERROR_INPUT,
                            "column %" PRIu32
                            " holds fractions, which are no ids; give %s if those columns hold the arcs",
                            column + 1, llp_spell_columns(table->header, likeliest->columns).text);
    return LLP_OK;
}

/* As in a table of nearest neighbours: no node starts two rows, and every further column is like the second. */
static bool holds_lists(const llp_table *table, llp_columns assumed) {
    bool alike = !table->header && never_repeats(table, assumed.source) && table->profile->width > assumed.target + 1 &&
                 values_of(table, assumed.target)->distinct > HANDFUL;
    for (uint32_t column = assumed.target + 1; alike && column < table->profile->width; column++)
        alike = values_of(table, column)->kind != LLP_FRACTION_VALUES &&
                llp_likeness(table->profile, (llp_columns){assumed.target, column}) >= LLP_ALIKE &&
                llp_shared_values(table->profile, (llp_columns){assumed.source, column}) > 1;
    return alike;
}

static bool is_likelier(const llp_table *table, const candidate *other, llp_columns assumed, double likeness) {
    const llp_column_profile *left = values_of(table, other->columns.source);
    const llp_column_profile *right = values_of(table, other->columns.target);
    /* A few integers are alike by chance. */
    if (!has_telling_rows(table) && left->kind != LLP_TEXT_VALUES)
        return false;
    if (other->likeness >= LLP_ALIKE)
        return likeness < BENEFIT_OF_DOUBT * other->likeness;
    const bool counter = values_of(table, assumed.source)->counts_rows || values_of(table, assumed.target)->counts_rows;
    return other->likeness >= FAINTLY_ALIKE && LLP_MIN(left->distinct, right->distinct) > 2 * HANDFUL &&
           likeness < (counter ? other->likeness : other->likeness / 4);
}

/* The pair that is likelier than the assumed one, or else that one. */
static llp_columns find_likelier(const llp_table *table, llp_columns assumed, const candidate *likeliest) {
    const double likeness = llp_likeness(table->profile, assumed);
    const bool found = likeliest->columns.source != LLP_NO_COLUMN;
    if (found && is_likelier(table, likeliest, assumed, likeness))
        return likeliest->columns;
    /* The times at which something starts and ends are as alike as any ids. */
    if (found && (likeness < LLP_ALIKE || (likeliest->likeness >= LLP_ALIKE && has_telling_rows(table))) &&
        (is_something_else(table, assumed.source) || is_something_else(table, assumed.target)))
        return likeliest->columns;
    const uint32_t contender = find_contender(table, assumed);
    if (contender == LLP_NO_COLUMN || likeness >= LLP_ALIKE)
        return assumed;
    const uint32_t variety = values_of(table, contender)->distinct;
    if (has_few_values(table, assumed.target) && 3 * values_of(table, assumed.target)->distinct <= variety)
        return (llp_columns){assumed.source, contender};
    if (has_few_values(table, assumed.source) && !values_of(table, assumed.source)->sorted &&
        3 * values_of(table, assumed.source)->distinct <= variety)
        return (llp_columns){assumed.target, contender};
    return assumed;
}

/* Where three columns cover one range, as ids and weights may, the ends are the two in which no row repeats another. */
static llp_status check_pairs_differ(const llp_table *table, llp_columns assumed) {
    const llp_profile *profile = table->profile;
    if (assumed.target != 1 || profile->repeats_without[2] <= HANDFUL || values_of(table, 2)->sorted ||
        values_of(table, 2)->kind != LLP_INTEGER_VALUES)
        return LLP_OK;
    for (uint32_t kept = 0; kept < 2; kept++) {
        const llp_columns other = {kept, 2};
        if (!profile->repeats_without[1 - kept] && could_be_ends(table, other, assumed) &&
            llp_likeness(profile, other) >= BENEFIT_OF_DOUBT * LLP_MAX(llp_likeness(profile, assumed), LLP_ALIKE))
            return doubt_columns(table, assumed, other, "rows repeat in them, and never in another pair as alike");
    }
    return LLP_OK;
}

static llp_contender describe_contender(const llp_table *table, llp_columns assumed) {
    const uint32_t column = find_contender(table, assumed);
    if (column == LLP_NO_COLUMN)
        return (llp_contender){false};
    const llp_column_profile *values = values_of(table, column);
    const int64_t lowest = LLP_MIN(values_of(table, assumed.source)->low, values_of(table, assumed.target)->low);
    /* Years, for one, may end where the ids do, but start far above them. */
    const bool like_ids = !table->profile->is_all && values->kind == LLP_INTEGER_VALUES &&
                          (double)values->low - (double)lowest < ((double)values->high - (double)values->low) / 4;
    return (llp_contender){true,
                           llp_likeness(table->profile, assumed) >= LLP_ALIKE,
                           like_ids ? values->high : -1,
                           llp_spell_columns(table->header, assumed),
                           llp_spell_columns(table->header, (llp_columns){assumed.target, column}),
                           llp_spell_columns(table->header, (llp_columns){assumed.source, column})};
}

llp_status llp_choose_columns(const llp_table *table, llp_columns *columns, llp_contender *contender) {
    const llp_columns assumed = *columns;
    bool settled = assumed.target >= LLP_MAX_COLUMNS;
    if (table->header && !settled)
        LLP_TRY(follow_names(table, columns, &settled));
    if (settled)
        return LLP_OK;
    const candidate likeliest = find_likeliest(table, assumed);
    if (table->header)
        LLP_TRY(check_names(table, assumed, &likeliest));
    LLP_TRY(check_no_fractions(table, assumed, &likeliest));
    if (holds_triples(table, assumed, &likeliest)) {
        *columns = likeliest.columns;
        return llp_doubt(table->input,
                         "its rows look like 'head relation tail', so column %" PRIu32 " is passed over; give %s to "
                         "confirm that, or %s if it holds the targets",
                         assumed.target + 1, llp_spell_columns(NULL, *columns).text,
                         llp_spell_columns(NULL, assumed).text);
    }
    const llp_columns likelier = find_likelier(table, assumed, &likeliest);
    if (common_columns(likelier, assumed) < 2)
        return doubt_columns(table, assumed, likelier, reason_against(table, assumed, likelier).text);
    if (holds_lists(table, assumed))
        return llp_doubt(table->input,
                         "each row is taken as one arc, but no node starts two rows, and the further columns hold the "
                         "same ids; give --from adjlist if each row lists a node's successors, or %s to confirm",
                         llp_spell_columns(NULL, assumed).text);
    *contender = describe_contender(table, assumed);
    return check_pairs_differ(table, assumed);
}

/* ---- By the whole file ---- */

static bool is_near(double value, double other) {
    return value > 0.75 * other && other > 0.75 * value;
}

/* The start of a sorted file hides how far its first column goes. */
llp_status llp_check_highest_ids(const llp_input *input, const llp_contender *contender, uint32_t source,
                                 uint32_t target) {
    const bool like_sources = is_near((double)contender->high, source);
    if (!contender->exists || (source / 2 <= target && target / 2 <= source) ||
        (!like_sources && !is_near((double)contender->high, target)))
        return LLP_OK;
    return llp_doubt(input,
                     "the sources go up to %" PRIu32 " and the targets up to %" PRIu32 ", but a further column has the "
                     "range of the %s; give %s if those columns hold the arcs, or %s to confirm",
                     source, target, like_sources ? "sources" : "targets",
                     (like_sources ? contender->for_target : contender->for_source).text, contender->assumed.text);
}

llp_status llp_check_repeats(const llp_input *input, const llp_contender *contender, uint64_t rows, uint64_t repeats) {
    if (!contender->exists || contender->assumed_are_alike || 2 * repeats <= rows)
        return LLP_OK;
    return llp_doubt(input,
                     "%" PRIu64 " of its %" PRIu64
                     " rows merge as duplicates, so a further column may hold an end; give "
                     "%s or %s if so, or %s to confirm",
                     repeats, rows, contender->for_target.text, contender->for_source.text, contender->assumed.text);
}
