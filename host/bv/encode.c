/* Once a wave's references are chosen, every record's length is known, so its parts are written in place, side by side.
 */
#include "host/bv/encode.h"

#include "host/bv/bit_reader.h"
#include "host/bv/instructions.h"
#include "host/bv/splice.h"

/* Nodes plus arcs in a part. */
#define PART_WORK 32768U

typedef struct encoding {
    llp_env *env;
    const llp_bv_wave *wave;
    llp_bv_encoded *result;
    pthread_mutex_t result_lock;
    bool writes;
    llp_buffer starts; /* the bit of `words` at which each part starts, and the last one's end */
    llp_buffer words;
    llp_bv_splicer splicer;
} encoding;

static llp_range part_of(const llp_bv_wave *wave, uint64_t part) {
    return llp_subrange(&wave->lists, llp_range_node_at_work(&wave->lists, part * PART_WORK),
                        llp_range_node_at_work(&wave->lists, (part + 1) * PART_WORK));
}

static llp_bv_choice choice_of(const llp_bv_wave *wave, uint32_t node) {
    return wave->choices[node - wave->lists.first];
}

static llp_status measure_part(void *state, uint64_t part, uint32_t worker) {
    (void)worker;
    const encoding *job = state;
    const llp_range lists = part_of(job->wave, part);
    uint64_t bits = 0;
    for (uint32_t node = lists.first; node < lists.end; node++)
        bits += llp_bv_choice_bits(choice_of(job->wave, node));
    ((uint64_t *)job->starts.items)[part + 1] = bits;
    return LLP_OK;
}

/* Leaves the length of each part in `starts`, one place late. */
static llp_status measure_wave(encoding *job, const llp_bv_wave *wave, uint64_t *parts, uint64_t *bits) {
    job->wave = wave;
    *parts = llp_divide_up(llp_range_work(&wave->lists), PART_WORK);
    LLP_TRY(llp_buffer_reserve(job->env, &job->starts, *parts + 1, sizeof(uint64_t)));
    LLP_TRY(llp_parallel_for(job->env, *parts, measure_part, job));
    for (uint64_t part = 0; part < *parts; part++)
        *bits += ((const uint64_t *)job->starts.items)[part + 1];
    return LLP_OK;
}

LLP_BV_INLINE void add_tally(llp_bv_tally *sum, llp_bv_tally part) {
    sum->bits += part.bits;
    sum->outdegree_bits += part.outdegree_bits;
    sum->reference_bits += part.reference_bits;
    sum->block_bits += part.block_bits;
    sum->interval_bits += part.interval_bits;
    sum->residual_bits += part.residual_bits;
    sum->copied_arcs += part.copied_arcs;
    sum->interval_arcs += part.interval_arcs;
    sum->residual_arcs += part.residual_arcs;
}

LLP_BV_INLINE void count_gaps(uint64_t bins[LLP_BV_GAP_BINS], uint32_t node, const uint32_t *list, uint32_t count) {
    if (count == 0)
        return;
    if (list[0] != node)
        bins[llp_floor_log2(llp_fold_sign((int64_t)list[0] - node))]++;
    for (uint32_t i = 1; i < count; i++)
        bins[llp_floor_log2(list[i] - list[i - 1])]++;
}

LLP_BV_INLINE void write_nodes(const llp_bv_wave *wave, const llp_range *lists, llp_bit_writer writer,
                               llp_bv_record *record, llp_bv_encoded *figures) {
    llp_bv_statistics *statistics = &figures->statistics;
    for (uint32_t node = lists->first; node < lists->end; node++) {
        const uint32_t reference = llp_bv_choice_reference(choice_of(wave, node));
        add_tally(&figures->tally,
                  wave->coder.has_usual_codes
                      ? llp_bv_code_record((llp_bv_pen){&wave->coder, true, &writer}, node, reference, record)
                      : llp_bv_code_record((llp_bv_pen){&wave->coder, false, &writer}, node, reference, record));
        count_gaps(statistics->successor_gaps, node, record->own.list, record->own.count);
        count_gaps(statistics->residual_gaps, node, record->residuals, record->residual_count);
    }
    llp_bit_writer_flush(&writer);
}

static LLP_BV_WIDE void write_nodes_wide(const llp_bv_wave *wave, const llp_range *lists, llp_bit_writer writer,
                                         llp_bv_record *record, llp_bv_encoded *figures) {
    write_nodes(wave, lists, writer, record, figures);
}

static void add_figures(llp_bv_encoded *sum, const llp_bv_encoded *part) {
    add_tally(&sum->tally, part->tally);
    for (uint32_t bin = 0; bin < LLP_BV_GAP_BINS; bin++) {
        sum->statistics.successor_gaps[bin] += part->statistics.successor_gaps[bin];
        sum->statistics.residual_gaps[bin] += part->statistics.residual_gaps[bin];
    }
}

/* Writes the part, if the job writes at all, and adds its figures to the result. */
static llp_status code_part(void *state, uint64_t part, uint32_t worker) {
    (void)worker;
    encoding *job = state;
    const llp_bv_wave *wave = job->wave;
    const llp_range lists = part_of(wave, part);
    llp_bv_record record;
    LLP_TRY(llp_bv_record_alloc(job->env, &wave->coder, lists.first, lists.end, &record));
    llp_bv_encoded figures = {0};
    if (job->writes) {
        const llp_bit_writer writer = llp_bit_writer_at(job->words.items, ((const uint64_t *)job->starts.items)[part]);
        if (wave->coder.wide)
            write_nodes_wide(wave, &lists, writer, &record, &figures);
        else
            write_nodes(wave, &lists, writer, &record, &figures);
    }
    for (uint32_t node = lists.first; !job->writes && node < lists.end; node++)
        add_tally(&figures.tally, llp_bv_code_record((llp_bv_pen){&wave->coder}, node,
                                                     llp_bv_choice_reference(choice_of(wave, node)), &record));
    llp_bv_record_free(&record);

    pthread_mutex_lock(&job->result_lock);
    add_figures(job->result, &figures);
    pthread_mutex_unlock(&job->result_lock);
    return LLP_OK;
}

static llp_status write_wave(void *state, const llp_bv_wave *wave) {
    encoding *job = state;
    uint64_t parts = 0, bits = 0;
    uint32_t first_bit = 0;
    LLP_TRY(measure_wave(job, wave, &parts, &bits));
    LLP_TRY(llp_bv_splicer_place(&job->splicer, bits, &first_bit));
    const uint64_t word_count = (first_bit + bits) / 64 + 1;
    LLP_TRY(llp_buffer_reserve(job->env, &job->words, word_count, sizeof(uint64_t)));
    uint64_t *starts = job->starts.items;
    starts[0] = first_bit;
    for (uint64_t part = 0; part < parts; part++)
        starts[part + 1] += starts[part];
    /* The words that two parts share must start as zeros. Clearing all spares one thread touching every page. */
    LLP_TRY(llp_parallel_clear(job->env, job->words.items, word_count, sizeof(uint64_t)));
    LLP_TRY(llp_parallel_for(job->env, parts, code_part, job));
    return llp_bv_splicer_take(&job->splicer, wave, (llp_bytes){job->words.items, word_count * sizeof(uint64_t)});
}

static llp_status splice(void *state, uint64_t stream, uint32_t worker) {
    (void)worker;
    return llp_bv_splice(&((encoding *)state)->splicer, (llp_bv_stream)stream);
}

static llp_status tally_wave(void *state, const llp_bv_wave *wave) {
    encoding *job = state;
    job->wave = wave;
    return llp_parallel_for(job->env, llp_divide_up(llp_range_work(&wave->lists), PART_WORK), code_part, job);
}

static llp_status size_wave(void *state, const llp_bv_wave *wave) {
    encoding *job = state;
    uint64_t parts = 0;
    return measure_wave(job, wave, &parts, &job->result->tally.bits);
}

static llp_status take_waves(encoding *job, const llp_lists *graph, const llp_bv_options *options,
                             llp_bv_wave_taker taker) {
    llp_env *env = job->env;
    llp_bv_encoded *result = job->result;
    *result = (llp_bv_encoded){.options = *options, .nodes = graph->nodes, .arcs = graph->arcs};
    pthread_mutex_init(&job->result_lock, NULL);
    llp_status status = llp_bv_settle_options(env, graph, &result->options);
    if (status == LLP_OK)
        status = llp_bv_choose_references(env, graph, &result->options, taker);
    pthread_mutex_destroy(&job->result_lock);
    llp_buffer_free(&job->starts);
    llp_buffer_free(&job->words);
    LLP_TRY(status);
    LLP_TRY(llp_ranks_reduce(env, LLP_SUM_64, &result->statistics, sizeof result->statistics));
    return llp_ranks_reduce(env, LLP_SUM_64, &result->tally, sizeof result->tally);
}

llp_status llp_bv_encode_to(llp_env *env, const llp_lists *graph, const llp_bv_options *options, llp_bv_sink sink,
                            llp_bv_encoded *encoded) {
    encoding job = {.env = env, .result = encoded, .writes = true};
    llp_status status = llp_bv_splicer_open(env, options->window, sink, &job.splicer);
    if (status == LLP_OK)
        status = take_waves(&job, graph, options, (llp_bv_wave_taker){write_wave, splice, LLP_BV_STREAMS, &job});
    if (status == LLP_OK)
        status = llp_bv_splicer_finish(&job.splicer, encoded);
    llp_bv_splicer_close(&job.splicer);
    return status;
}

typedef struct in_memory {
    llp_env *env;
    llp_buffer streams[LLP_BV_STREAMS];
    uint64_t sizes[LLP_BV_STREAMS];
} in_memory;

static llp_status keep_bytes(void *state, llp_bv_stream stream, const void *bytes, uint64_t size) {
    in_memory *kept = state;
    LLP_TRY(llp_buffer_reserve(kept->env, &kept->streams[stream], kept->sizes[stream] + size + LLP_BV_PADDING, 1));
    memset(mempcpy((uint8_t *)kept->streams[stream].items + kept->sizes[stream], bytes, size), 0, LLP_BV_PADDING);
    kept->sizes[stream] += size;
    return LLP_OK;
}

llp_status llp_bv_encode(llp_env *env, const llp_lists *graph, const llp_bv_options *options, llp_bv_encoded *encoded) {
    in_memory kept = {.env = env};
    const llp_status status = llp_bv_encode_to(env, graph, options, (llp_bv_sink){keep_bytes, &kept}, encoded);
    encoded->graph = kept.streams[LLP_BV_GRAPH_STREAM].items;
    encoded->offsets = kept.streams[LLP_BV_OFFSETS_STREAM].items;
    if (status != LLP_OK)
        llp_bv_encoded_free(encoded);
    return status;
}

void llp_bv_encoded_free(llp_bv_encoded *encoded) {
    llp_free(encoded->graph);
    llp_free(encoded->offsets);
    *encoded = (llp_bv_encoded){0};
}

llp_status llp_bv_measure(llp_env *env, const llp_lists *graph, const llp_bv_options *options, llp_bv_tally *tally) {
    llp_bv_encoded figures;
    encoding job = {.env = env, .result = &figures};
    const llp_status status = take_waves(&job, graph, options, (llp_bv_wave_taker){.take = tally_wave, .state = &job});
    *tally = figures.tally;
    return status;
}

llp_status llp_bv_size(llp_env *env, const llp_lists *graph, const llp_bv_options *options, uint64_t *bits) {
    llp_bv_encoded figures;
    encoding job = {.env = env, .result = &figures};
    const llp_status status = take_waves(&job, graph, options, (llp_bv_wave_taker){.take = size_wave, .state = &job});
    *bits = figures.tally.bits;
    return status;
}
