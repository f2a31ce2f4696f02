#include "host/graph/weights/repeats.h"

#include "host/core/error.h"
#include "host/graph/weights/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

typedef struct phrase {
    char text[LLP_MESSAGE_SIZE / 4];
} phrase;

static phrase name_node(const llp_weights_rule *rule, uint32_t node) {
    const llp_ids *ids = rule->order->ids;
    phrase name;
    if (ids && ids->kind == LLP_IDS_NAMES)
        snprintf(name.text, sizeof name.text, "'%.60s'", llp_ids_name(ids, node));
    else
        snprintf(name.text, sizeof name.text, "%" PRId64, ids && ids->numbers ? ids->numbers[node] : node);
    return name;
}

static phrase name_arc(const llp_weights_rule *rule, const llp_weighted_arc *arc) {
    const llp_arc ends = llp_split_ends(arc->ends);
    phrase name;
    snprintf(name.text, sizeof name.text, "%.64s -> %.64s", name_node(rule, ends.source).text,
             name_node(rule, ends.target).text);
    return name;
}

static uint64_t file_of(const llp_weighted_arc *arc) {
    return arc->origin >> LLP_ORIGIN_FILE_SHIFT;
}

static phrase name_origin(const llp_weights_rule *rule, const llp_weighted_arc *arc, bool with_file) {
    const llp_weights_order *order = rule->order;
    const uint64_t line = (arc->origin & ((UINT64_C(1) << LLP_ORIGIN_FILE_SHIFT) - 1)) >> 1;
    const char *file = with_file && order->files ? order->files[file_of(arc)] : NULL;
    phrase name;
    snprintf(name.text, sizeof name.text, "%.200s%s%s %" PRIu64, file ? file : "", file ? ": " : "",
             order->unit ? order->unit : "line", line);
    return name;
}

/* Such as "edges.txt: line 7: the arc 1 -> 2", with which every message starts. */
static llp_status refuse(const llp_weights_rule *rule, const llp_weighted_arc *arc, const char *problem) {
    return llp_fail(rule->env, LLP_ERROR_INPUT, "%s%sthe arc %s %s",
                    rule->has_origins ? name_origin(rule, arc, true).text : "", rule->has_origins ? ": " : "",
                    name_arc(rule, arc).text, problem);
}

llp_status llp_unify_weights(const llp_weights_rule *rule, llp_weighted_arc *arcs, uint32_t count) {
    for (llp_weighted_arc *arc = arcs; rule->has_origins && rule->type == LLP_WEIGHTS_REAL && arc < arcs + count;
         arc++) {
        if (arc->origin & 1)
            continue;
        const double real = (double)arc->weight.integer;
        if (real >= 0x1p63 || (int64_t)real != arc->weight.integer)
            return refuse(rule, arc,
                          "has an integer weight that no double holds exactly, but other weights are reals; "
                          "write it as a real to have it rounded");
        arc->weight.real = real;
        arc->origin |= 1;
    }
    return LLP_OK;
}

llp_status llp_negate_weight(const llp_weights_rule *rule, llp_weighted_arc *arc) {
    if (rule->type == LLP_WEIGHTS_REAL)
        arc->weight.real = -arc->weight.real;
    else if (__builtin_sub_overflow(0, arc->weight.integer, &arc->weight.integer))
        return refuse(rule, arc, "would have the weight 2^63, which does not fit a signed 64-bit integer");
    return LLP_OK;
}

static llp_status refuse_disagreement(const llp_weights_rule *rule, const llp_weighted_arc *first,
                                      const llp_weighted_arc *other) {
    const llp_weights_order *order = rule->order;
    char problem[LLP_MESSAGE_SIZE / 2];
    snprintf(problem, sizeof problem, "has the weight %s, but %s gives it %s%s; %s",
             llp_spell_weight(rule->type, other->weight).text,
             rule->has_origins ? name_origin(rule, first, file_of(first) != file_of(other)).text
                               : "its other direction",
             llp_spell_weight(rule->type, first->weight).text,
             rule->has_origins && order->turning >= LLP_WITH_REVERSES ? ", as both directions are one edge" : "",
             order->advice ? order->advice : "settle that with --repeats sum, min, max, first or count");
    return refuse(rule, other, problem);
}

/* The carries make the result exact, so only a total that is out of range fails. */
static bool add_integers(const llp_weighted_arc *repeats, uint64_t count, int64_t *sum) {
    int64_t carries = 0;
    for (uint64_t i = 1; i < count; i++)
        if (__builtin_add_overflow(*sum, repeats[i].weight.integer, sum))
            carries += repeats[i].weight.integer < 0 ? -1 : 1;
    return carries == 0;
}

/* Processors differ in the sign of the NaN that they make, so one NaN stands for all. */
static bool add_reals(const llp_weighted_arc *repeats, uint64_t count, double *sum) {
    bool all_finite = isfinite(*sum);
    for (uint64_t i = 1; i < count; i++) {
        all_finite = all_finite && isfinite(repeats[i].weight.real);
        *sum += repeats[i].weight.real;
    }
    *sum = isnan(*sum) ? (double)NAN : *sum;
    return !all_finite || isfinite(*sum);
}

static bool is_below(llp_weight_type type, llp_weight left, llp_weight right) {
    return type == LLP_WEIGHTS_REAL ? left.real < right.real : left.integer < right.integer;
}

llp_status llp_settle_repeats(const llp_weights_rule *rule, const llp_weighted_arc *repeats, uint64_t count,
                              llp_weight *weight) {
    const llp_repeats how = rule->order->repeats;
    const bool is_real = rule->type == LLP_WEIGHTS_REAL;
    *weight = repeats[0].weight;
    if (how == LLP_REPEATS_SUM || how == LLP_REPEATS_COUNT) {
        if (is_real ? add_reals(repeats, count, &weight->real) : add_integers(repeats, count, &weight->integer))
            return LLP_OK;
        return refuse(rule, &repeats[count - 1],
                      is_real ? "has weights whose sum does not fit a double"
                              : "has weights whose sum does not fit a signed 64-bit integer");
    }
    for (uint64_t i = 1; how != LLP_REPEATS_FIRST && i < count; i++) {
        const llp_weight next = repeats[i].weight;
        if (how == LLP_REPEATS_MUST_AGREE) {
            if (next.integer != weight->integer && !(is_real && next.real == weight->real))
                return refuse_disagreement(rule, &repeats[0], &repeats[i]);
        } else if ((is_real && isnan(next.real)) || (how == LLP_REPEATS_MIN ? is_below(rule->type, next, *weight)
                                                                            : is_below(rule->type, *weight, next))) {
            *weight = next;
        }
    }
    return LLP_OK;
}
