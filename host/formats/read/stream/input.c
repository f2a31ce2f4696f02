#include "host/formats/read/stream/input.h"

#include "host/core/escape.h"
#include "host/core/memory.h"
#include "host/core/progress.h"
#include "host/core/report.h"
#include "host/formats/read/stream/text.h"
#include "host/formats/read/stream/unpack.h"

#include <stdarg.h>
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
    if (llp_starts_with(name, ".|_success|_committed|_started|readme|license|licence|citation.cff|citation.txt|copying|"
                              "meta.|ent.|rel.") ||
        llp_mentions(path, "__macosx/") ||
        llp_ends_with(name, ".md|.html|.htm|.pdf|.png|.jpg|.json|.xml|.bib|.properties|.offsets|.v|.co|.ids|.nodes"))
        return 0;
    if (llp_ends_with(name, ".mtx")) { /* SuiteSparse puts NAME.mtx among other matrices in the folder NAME */
        const llp_span folder = last_part((llp_span){path.at, name.at > path.at ? path.size - name.size - 1 : 0});
        return llp_span_equal(folder, without_ending(name)) ? 3 : 2;
    }
    if (llp_ends_with(path, "raw/edge.csv")) /* OGB's, among files about the edges */
        return 3;
    if (llp_is_part(name))
        return 2;
    const bool other_sense = llp_mentions(name, "knowledge|ledger|pledge|hedge|wedge|edge_label|edge_attr|edge_feat");
    const bool telling = llp_ends_with(name, ".e|.el|.gr|.graph|.metis|.graph-txt|.adj|.adjlist") ||
                         (llp_mentions(name, "edge") && !other_sense);
    return telling ? 2 : 1;
}

static llp_status refuse_listing(const llp_input *input, const char *problem) {
    char list[LLP_MESSAGE_SIZE / 2] = "";
    size_t listed = 0;
    for (size_t used = 0;
         listed < input->members.count && used + strlen(input->members.items[listed]) + 3 < sizeof list; listed++)
        used +=
            (size_t)snprintf(list + used, sizeof list - used, "%s%s", listed ? ", " : "", input->members.items[listed]);
    return llp_fail(input->env, LLP_ERROR_INPUT, "%s; choose with --member NAME among: %s%s", problem, list,
                    listed < input->members.count ? " ..." : "");
}

/* A message lists names with their control characters escaped, so that spelling counts too. */
static bool spells(const char *wanted, const char *name) {
    char shown[LLP_MESSAGE_SIZE];
    llp_escape_controls(name, shown, sizeof shown);
    return strcmp(wanted, name) == 0 || strcmp(wanted, shown) == 0;
}

static int fit_of(const char *member, const char *wanted) {
    if (!wanted)
        return promise_of(member);
    return spells(wanted, member) ? 2 : spells(wanted, last_part(llp_span_of(member)).at);
}

/* Some programs' files are archives too. */
static llp_status check_not_foreign(const llp_input *input) {
    static const char *const kinds[][2] = {
        {"xl/workbook.xml", "an Excel workbook; save the sheet as CSV"},
        {"format.npy", "a SciPy sparse matrix; save it with scipy.io.mmwrite, which keeps its size"},
        {"/data.pkl", "a PyTorch file; save its edge_index with numpy.save"}};
    for (size_t i = 0; i < input->members.count; i++)
        for (size_t kind = 0; kind < LLP_COUNT(kinds); kind++) {
            const llp_span member = llp_span_of(input->members.items[i]);
            const char *sign = kinds[kind][0];
            if (*sign == '/' ? i == 0 && llp_ends_with(member, sign) : llp_is_one_of(member, sign))
                return llp_fail(input->env, LLP_ERROR_INPUT, "this is %s", kinds[kind][1]);
        }
    return LLP_OK;
}

/* Whether a member is a part of the same table as `first`: in its folder, or in one for another value of a column. */
static bool is_fellow_part(const char *first, const char *member) {
    const llp_span path = llp_span_of(first);
    const size_t folder = LLP_MIN(path.size - last_part(path).size, strcspn(first, "="));
    if (!llp_is_part(last_part(llp_span_of(member))) || strncmp(first, member, folder) != 0)
        return false;
    return first[folder] == '=' || !strchr(member + folder, '/');
}

static void mention_choice(const llp_input *input, size_t chosen_files) {
    const char *name = input->members.items[input->chosen];
    if (input->in_parts)
        llp_note(input->env, "reading the archive's %zu parts, from %s on", chosen_files, name);
    else if (input->members.count > 1)
        llp_note(input->env, "reading %s, one of the archive's %zu files; --member chooses another", name,
                 input->members.count);
}

static llp_status choose_member(llp_input *input, const char *wanted) {
    char *const *members = input->members.items;
    if (!input->members.count)
        return llp_fail(input->env, LLP_ERROR_INPUT, "the archive holds no files");
    int best = 0;
    size_t chosen = 0;
    size_t equals = 0;
    size_t parts = 0;
    for (size_t i = 0; i < input->members.count; i++) {
        const int fit = fit_of(members[i], wanted);
        if (fit > best) {
            best = fit;
            chosen = i;
            equals = parts = 0;
        }
        equals += fit == best;
        parts += fit == best && !wanted && is_fellow_part(members[chosen], members[i]);
    }
    if (best == 0 && (wanted || input->members.count > 1))
        return refuse_listing(input, wanted ? "the archive has no such member" : "no member is named like a graph");
    if (equals > 1 && parts < equals)
        return refuse_listing(input, "several members of the archive could be the graph");
    input->chosen = chosen;
    input->in_parts = equals > 1;
    llp_report_string(input->env, members[chosen], "input.member");
    if (!wanted)
        mention_choice(input, equals);
    return LLP_OK;
}

static llp_status list_members(llp_input *input) {
    LLP_TRY(llp_archive_open(&input->source));
    for (;;) {
        const char *name = NULL;
        LLP_TRY(llp_archive_next(input->source, &name));
        if (!name)
            return LLP_OK;
        LLP_TRY(llp_paths_add(input->env, &input->members, llp_copy_string(input->env, name)));
    }
}

static llp_status open_from_start(const llp_input *input, llp_source **source) {
    if (input->spool)
        return llp_source_open_memory(input->env, (llp_span){input->spool, input->spool_size}, source);
    LLP_TRY(llp_source_open(input->env, input->path, source));
    return llp_decompress(source);
}

/* Moves the archive at *source that many members on. */
static llp_status advance(size_t members, llp_source **source) {
    const char *name = NULL;
    for (size_t i = 0; i < members; i++)
        LLP_TRY(llp_archive_next(*source, &name));
    if (!name)
        return llp_fail((*source)->env, LLP_ERROR_INPUT, "the archive changed while it was being read");
    return without_compression(name).size < strlen(name) ? llp_decompress(source) : LLP_OK;
}

static llp_status open_archive(const llp_input *input, llp_source **source) {
    LLP_TRY(open_from_start(input, source));
    return llp_archive_open(source);
}

static void close_source(llp_input *input) {
    llp_source_close(input->source);
    input->source = NULL;
}

/* The first pass lists the members, and the second reads the chosen one. */
static llp_status enter_archive(llp_input *input, const char *wanted) {
    if (!input->file_size || strcmp(input->path, "-") == 0) {
        LLP_TRY(llp_source_read_all(input->source, &input->spool, &input->spool_size));
        input->file_size = llp_source_bytes_read(input->source);
        close_source(input);
        LLP_TRY(open_from_start(input, &input->source));
    }
    LLP_TRY(list_members(input));
    close_source(input);
    LLP_TRY(check_not_foreign(input));
    LLP_TRY(choose_member(input, wanted));
    llp_phase(input->env, "read", input->file_size, "bytes");
    LLP_TRY(open_archive(input, &input->source));
    input->archive = input->source;
    return advance(input->chosen + 1, &input->source);
}

llp_status llp_input_next_part(llp_input *input, bool *found) {
    const size_t last = input->chosen;
    *found = false;
    for (size_t i = last + 1; input->in_parts && i < input->members.count; i++)
        if (promise_of(input->members.items[i]) &&
            is_fellow_part(input->members.items[last], input->members.items[i])) {
            *found = true;
            input->chosen = i;
            llp_source_close_above(input->source, input->archive);
            input->source = input->archive;
            return advance(i - last, &input->source);
        }
    return LLP_OK;
}

llp_status llp_input_open(llp_env *env, const char *path, const llp_format_options *options, bool binary,
                          llp_input *input) {
    const char *member = options->member;
    *input = (llp_input){.env = env, .path = path, .strict = options->strict, .chosen = NO_MEMBER};
    LLP_TRY(llp_source_open(env, path, &input->source));
    input->file_size = llp_source_file_size(input->source);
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
    llp_paths_free(&input->members);
    llp_free(input->spool);
    input->spool = NULL;
}

const char *llp_input_title(const llp_input *input) {
    return input->chosen < input->members.count ? input->members.items[input->chosen] : llp_input_name(input->path);
}

bool llp_input_is_named(const llp_input *input, const char *endings) {
    return llp_ends_with(without_compression(llp_input_title(input)), endings) != 0;
}

static llp_status open_if_present(const llp_input *input, const char *name, llp_source **source) {
    for (size_t i = 0; i < input->members.count; i++)
        if (strcmp(input->members.items[i], name) == 0) {
            LLP_TRY(open_archive(input, source));
            return advance(i + 1, source);
        }
    if (input->members.count || access(name, F_OK) != 0)
        return LLP_OK;
    LLP_TRY(llp_source_open(input->env, name, source));
    return llp_decompress(source);
}

llp_status llp_input_open_sibling(const llp_input *input, const char *name, llp_source **source) {
    const llp_span own = without_compression(llp_input_title(input));
    const size_t kept = *name == '.' ? without_ending(own).size : own.size - last_part(own).size;
    const char *const wrappings[] = {"", own.at + own.size, ".gz"};
    llp_status status = LLP_OK;
    *source = NULL;
    for (size_t i = 0; i < LLP_COUNT(wrappings) && !*source && status == LLP_OK; i++) {
        char *sibling = llp_format_string(input->env, "%.*s%s%s", (int)kept, own.at, name, wrappings[i]);
        status = sibling ? open_if_present(input, sibling, source) : LLP_ERROR_MEMORY;
        llp_free(sibling);
    }
    return status;
}

void llp_input_blame(const llp_input *input) {
    if (input->chosen != NO_MEMBER)
        llp_prefix_error(input->env, "%s", llp_input_title(input));
    llp_prefix_error(input->env, "%s", llp_input_name(input->path));
}

llp_status llp_doubt(const llp_input *input, const char *format, ...) {
    char cause[LLP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (input->strict)
        return llp_fail(input->env, LLP_ERROR_INPUT, "%s", cause);
    llp_warn(input->env, "%s: %s", llp_input_title(input), cause);
    return LLP_OK;
}
