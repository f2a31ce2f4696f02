#include "host/bv/splice.h"

/* A gamma code for a record's length takes at most two words. */
#define MOST_WORDS_PER_OFFSET 2U
#define OFFSETS_AT_ONCE 16384U

llp_status llp_bv_splicer_open(llp_env *env, uint32_t window, llp_bv_sink sink, llp_bv_splicer *splicer) {
    *splicer = (llp_bv_splicer){.env = env, .sink = sink, .ring_mask = (2U << llp_floor_log2(window + 1)) - 1};
    /* The first offset is 0. */
    splicer->tails[LLP_BV_OFFSETS_STREAM] = (llp_bv_tail){1, htobe64(UINT64_C(1) << 63)};
    if (sink.positions)
        sink.positions[0] = 0;
    const uint32_t ranks = llp_rank_count(env);
    if (!(splicer->depths = llp_alloc_zeroed(env, splicer->ring_mask + 1, sizeof *splicer->depths)) ||
        !(splicer->out = llp_alloc_zeroed(env, 3 * ranks, sizeof *splicer->out)))
        return LLP_ERROR_MEMORY;
    splicer->words = splicer->out + ranks;
    splicer->choices = splicer->words + ranks;
    return llp_buffer_reserve(env, &splicer->offset_words, OFFSETS_AT_ONCE * MOST_WORDS_PER_OFFSET + 1, 8);
}

void llp_bv_splicer_close(llp_bv_splicer *splicer) {
    llp_buffer *buffers[] = {&splicer->wave_bits, &splicer->received_words, &splicer->received_choices,
                             &splicer->offset_words};
    for (size_t i = 0; i < LLP_COUNT(buffers); i++)
        llp_buffer_free(buffers[i]);
    llp_free(splicer->depths);
    llp_free(splicer->out);
}

llp_status llp_bv_splicer_place(llp_bv_splicer *splicer, uint64_t bits, uint32_t *first_bit) {
    uint64_t size = 0;
    LLP_TRY(llp_ranks_collect(splicer->env, &bits, sizeof bits, &splicer->wave_bits, &size));
    for (uint32_t rank = 0; rank < llp_rank_count(splicer->env); rank++) {
        if (rank == llp_rank(splicer->env))
            *first_bit = (uint32_t)(splicer->given_bits % 64);
        splicer->given_bits += ((const uint64_t *)splicer->wave_bits.items)[rank];
    }
    return LLP_OK;
}

llp_status llp_bv_splicer_take(llp_bv_splicer *splicer, const llp_bv_wave *wave, llp_bytes words) {
    llp_env *env = splicer->env;
    const uint64_t size = (wave->lists.end - wave->lists.first) * sizeof *wave->choices;
    splicer->out[0] = words;
    LLP_TRY(llp_ranks_exchange(env, splicer->out, &splicer->received_words, splicer->words));
    /* The wave's own choices stay until the next wave's prices are known, and by then the tasks have run. */
    splicer->out[0] = (llp_bytes){(const uint8_t *)wave->choices, size};
    splicer->is_waiting = llp_rank(env) == 0;
    return llp_ranks_exchange(env, splicer->out, &splicer->received_choices, splicer->choices);
}

/* Appends `bits` bits, which start in `words` where the stream's last word ends. There is a word after the last bit. */
static llp_status append(llp_bv_splicer *splicer, llp_bv_stream stream, const uint64_t *words, uint64_t bits) {
    llp_bv_tail *tail = &splicer->tails[stream];
    const uint64_t whole = (tail->bits % 64 + bits) / 64, first = tail->last_word | words[0];
    tail->bits += bits;
    tail->last_word = whole ? words[whole] : first;
    if (whole == 0)
        return LLP_OK;
    LLP_TRY(splicer->sink.write(splicer->sink.state, stream, &first, sizeof first));
    return splicer->sink.write(splicer->sink.state, stream, words + 1, (whole - 1) * sizeof *words);
}

static llp_status add_offsets(llp_bv_splicer *splicer, const llp_bv_choice *choices, uint64_t count) {
    uint64_t *words = splicer->offset_words.items, bits = 0, position = splicer->position;
    uint64_t chain_sum = 0, reference_sum = 0;
    uint32_t *depths = splicer->depths, node = splicer->node;
    const uint32_t mask = splicer->ring_mask;
    memset(words, 0, (count * MOST_WORDS_PER_OFFSET + 1) * sizeof *words);
    llp_bit_writer writer = llp_bit_writer_at(words, splicer->tails[LLP_BV_OFFSETS_STREAM].bits % 64);
    for (uint64_t i = 0; i < count; i++, node++) {
        const uint32_t reference = llp_bv_choice_reference(choices[i]);
        bits += llp_bv_code_gamma(&writer, llp_bv_choice_bits(choices[i]));
        position += llp_bv_choice_bits(choices[i]);
        if (splicer->sink.positions)
            splicer->sink.positions[node + UINT64_C(1)] = position;
        chain_sum += depths[node & mask] = (depths[(node - reference) & mask] + 1) * (reference != 0);
        reference_sum += reference;
    }
    llp_bit_writer_flush(&writer);
    splicer->node = node;
    splicer->position = position;
    splicer->chain_sum += chain_sum;
    splicer->reference_sum += reference_sum;
    return append(splicer, LLP_BV_OFFSETS_STREAM, words, bits);
}

llp_status llp_bv_splice(llp_bv_splicer *splicer, llp_bv_stream stream) {
    for (uint32_t rank = 0; splicer->is_waiting && rank < llp_rank_count(splicer->env); rank++) {
        const llp_bv_choice *choices = (const void *)splicer->choices[rank].at;
        const uint64_t count = stream == LLP_BV_OFFSETS_STREAM ? splicer->choices[rank].size / sizeof *choices : 0;
        for (uint64_t first = 0; first < count; first += OFFSETS_AT_ONCE)
            LLP_TRY(add_offsets(splicer, choices + first, LLP_MIN(count - first, OFFSETS_AT_ONCE)));
        if (stream == LLP_BV_GRAPH_STREAM)
            LLP_TRY(append(splicer, stream, (const void *)splicer->words[rank].at,
                           ((const uint64_t *)splicer->wave_bits.items)[rank]));
    }
    return LLP_OK;
}

llp_status llp_bv_splicer_finish(llp_bv_splicer *splicer, llp_bv_encoded *encoded) {
    for (int stream = 0; stream < LLP_BV_STREAMS && llp_rank(splicer->env) == 0; stream++) {
        const llp_bv_tail *tail = &splicer->tails[stream];
        LLP_TRY(splicer->sink.write(splicer->sink.state, (llp_bv_stream)stream, &tail->last_word,
                                    llp_divide_up(tail->bits % 64, 8)));
    }
    encoded->graph_bytes = llp_divide_up(splicer->given_bits, 8);
    encoded->offsets_bytes = llp_divide_up(splicer->tails[LLP_BV_OFFSETS_STREAM].bits, 8);
    encoded->statistics.chain_sum = splicer->chain_sum;
    encoded->statistics.reference_sum = splicer->reference_sum;
    return LLP_OK;
}
