#include "host/formats/read/stream/input.h"

#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/read/stream/text.h"
#include "host/formats/read/stream/unpack.h"

#include <stdio.h>
#include <unistd.h>

#define NO_MEMBER SIZE_MAX

static llp_span without_compression(const char *path) {
    llp_span name = llp_span_of(path);
    name.size -= llp_ends_with(name, LLP_COMPRESSED_ENDINGS);
    return name;
}

static llp_span last_part(llp_span path) {
    const char *slash = memrchr(path.at, '/', path.size);
    return slash ? llp_span_after(path, (size_t)(slash + 1 - path.at)) : path;
}

static llp_span without_ending(llp_span path) {
    const llp_span name = last_part(path);
    const char *dot = memrchr(name.at, '.', name.size);
    return dot ? llp_span_between(path.at, dot) : path;
}

/* How much a member's name suggests a graph: 0 for what accompanies one. */
static int promise_of(const char *member) {
    const llp_span path = without_compression(member);
    const llp_span name = last_part(path);
    if (llp_starts_with(name, "out."))
        return 2;
    if (llp_starts_with(name, ".|readme|license|licence|citation.cff|citation.txt|copying|meta.|ent.|rel.") ||
        llp_mentions(path, "__macosx/") ||
        llp_ends_with(name, ".md|.html|.htm|.pdf|.png|.jpg|.json|.xml|.bib|.properties|.offsets|.v|.co|.ids|.nodes"))
        return 0;
    if (llp_ends_with(name, ".mtx")) { /* SuiteSparse puts NAME.mtx among other matrices in the folder NAME */
        const llp_span folder = last_part((llp_span){path.at, name.at > path.at ? path.size - name.size - 1 : 0});
        return llp_span_equal(folder, without_ending(name)) ? 3 : 2;
    }
    if (llp_ends_with(path, "raw/edge.csv")) /* OGB's, among files about the edges */
        return 3;
    const bool other_sense = llp_mentions(name, "knowledge|ledger|pledge|hedge|wedge|edge_label|edge_attr|edge_feat");
    const bool telling =
        llp_ends_with(name, ".e|.el|.gr|.graph|.metis|.graph-txt") || (llp_mentions(name, "edge") && !other_sense);
    return telling ? 2 : 1;
}

static llp_status refuse_listing(const llp_input *input, const char *problem) {
    char list[LLP_MESSAGE_SIZE / 2] = "";
    size_t listed = 0;
    for (size_t used = 0; listed < input->member_count && used + strlen(input->members[listed]) + 3 < sizeof list;
         listed++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s%s", listed ? ", " : "", input->members[listed]);
    return llp_fail(input->env, LLP_ERROR_INPUT, "%s; choose with --member NAME among: %s%s", problem, list,
                    listed < input->member_count ? " ..." : "");
}

static int fit_of(const char *member, const char *wanted) {
    if (!wanted)
        return promise_of(member);
    return strcmp(member, wanted) == 0 ? 2 : llp_span_equal(last_part(llp_span_of(member)), llp_span_of(wanted));
}

static llp_status choose_member(llp_input *input, const char *wanted) {
    if (!input->member_count)
        return llp_fail(input->env, LLP_ERROR_INPUT, "the archive holds no files");
    int best = 0;
    size_t chosen = 0;
    size_t equals = 0;
    for (size_t i = 0; i < input->member_count; i++) {
        const int fit = fit_of(input->members[i], wanted);
        if (strcmp(input->members[i], "xl/workbook.xml") == 0)
            return llp_fail(input->env, LLP_ERROR_INPUT, "this is an Excel workbook; save the sheet as CSV");
        if (fit > best) {
            best = fit;
            chosen = i;
            equals = 0;
        }
        equals += fit == best;
    }
    if (best == 0 && (wanted || input->member_count > 1))
        return refuse_listing(input, wanted ? "the archive has no such member" : "no member is named like a graph");
    if (equals > 1)
        return refuse_listing(input, "several members of the archive could be the graph");
    input->chosen = chosen;
    llp_report_string(input->env, input->members[chosen], "input.member");
    if (!wanted && input->member_count > 1)
        llp_note(input->env, "reading %s, one of the archive's %zu files; --member chooses another",
                 input->members[chosen], input->member_count);
    return LLP_OK;
}

static llp_status list_members(llp_input *input) {
    LLP_TRY(llp_archive_open(&input->source));
    for (size_t room = 0;;) {
        const char *name = NULL;
        LLP_TRY(llp_archive_next(input->source, &name));
        if (!name)
            return LLP_OK;
        if (input->member_count == room) {
            room = 2 * room + 8;
            char **grown = llp_resize(input->env, input->members, room, sizeof *grown);
            if (!grown)
                return LLP_ERROR_MEMORY;
            input->members = grown;
        }
        input->members[input->member_count] = llp_copy_string(input->env, name);
        if (!input->members[input->member_count++])
            return LLP_ERROR_MEMORY;
    }
}

static llp_status open_from_start(const llp_input *input, llp_source **source) {
    if (input->spool)
        return llp_source_open_memory(input->env, (llp_span){input->spool, input->spool_size}, source);
    LLP_TRY(llp_source_open(input->env, input->path, source));
    return llp_decompress(source);
}

static llp_status open_member(const llp_input *input, size_t member, llp_source **source) {
    LLP_TRY(open_from_start(input, source));
    LLP_TRY(llp_archive_open(source));
    const char *name = NULL;
    for (size_t i = 0; i <= member; i++)
        LLP_TRY(llp_archive_next(*source, &name));
    if (!name)
        return llp_fail(input->env, LLP_ERROR_INPUT, "the archive changed while it was being read");
    return without_compression(name).size < strlen(name) ? llp_decompress(source) : LLP_OK;
}

static void close_source(llp_input *input) {
    llp_source_close(input->source);
    input->source = NULL;
}

/* The first pass lists the members, and the second reads the chosen one. */
static llp_status enter_archive(llp_input *input, const char *wanted) {
    if (!input->file_size || strcmp(input->path, "-") == 0) {
        LLP_TRY(llp_source_read_all(input->source, &input->spool, &input->spool_size));
        input->file_size = llp_source_file_position(input->source);
        close_source(input);
        LLP_TRY(open_from_start(input, &input->source));
    }
    LLP_TRY(list_members(input));
    close_source(input);
    LLP_TRY(choose_member(input, wanted));
    llp_phase(input->env, "read", input->file_size, "bytes");
    return open_member(input, input->chosen, &input->source);
}

llp_status llp_input_open(llp_env *env, const char *path, const char *member, bool binary, llp_input *input) {
    *input = (llp_input){.env = env, .path = path, .chosen = NO_MEMBER};
    LLP_TRY(llp_source_open(env, path, &input->source));
    input->file_size = llp_source_file_size(input->source);
    llp_phase(env, "read", input->file_size, "bytes");
    bool is_archive = false;
    if (!binary || member || llp_ends_with(llp_span_of(path), LLP_COMPRESSED_ENDINGS "|.tar|.tgz|.zip")) {
        LLP_TRY(llp_decompress(&input->source));
        LLP_TRY(llp_is_archive(input->source, &is_archive));
    }
    if (member && !is_archive)
        return llp_fail(env, LLP_ERROR_ARGUMENT, "--member needs a tar or zip archive, and this is neither");
    return is_archive ? enter_archive(input, member) : LLP_OK;
}

void llp_input_close(llp_input *input) {
    close_source(input);
    for (size_t i = 0; i < input->member_count; i++)
        llp_free(input->members[i]);
    llp_free(input->members);
    llp_free(input->spool);
}

static const char *full_name(const llp_input *input) {
    return input->chosen == NO_MEMBER ? input->path : input->members[input->chosen];
}

bool llp_input_is_named(const llp_input *input, const char *endings) {
    return llp_ends_with(without_compression(full_name(input)), endings) != 0;
}

static llp_status open_if_present(const llp_input *input, const char *name, llp_source **source) {
    for (size_t i = 0; i < input->member_count; i++)
        if (strcmp(input->members[i], name) == 0)
            return open_member(input, i, source);
    if (input->member_count || access(name, F_OK) != 0)
        return LLP_OK;
    LLP_TRY(llp_source_open(input->env, name, source));
    return llp_decompress(source);
}

llp_status llp_input_open_sibling(const llp_input *input, const char *ending, llp_source **source) {
    const llp_span name = without_compression(full_name(input));
    const llp_span stem = without_ending(name);
    const char *const wrappings[] = {"", name.at + name.size, ".gz"};
    llp_status status = LLP_OK;
    *source = NULL;
    for (size_t i = 0; i < LLP_COUNT(wrappings) && !*source && status == LLP_OK; i++) {
        char *sibling = llp_format_string(input->env, "%.*s%s%s", (int)stem.size, stem.at, ending, wrappings[i]);
        status = sibling ? open_if_present(input, sibling, source) : LLP_ERROR_MEMORY;
        llp_free(sibling);
    }
    return status;
}

void llp_input_blame(const llp_input *input) {
    if (input->chosen != NO_MEMBER)
        llp_prefix_error(input->env, "%s", full_name(input));
    llp_prefix_error(input->env, "%s", llp_input_name(input->path));
}
