#include "tests/formats/reading.hpp"
#include "tests/support/catch.hpp"

#include <algorithm>
#include <archive.h>
#include <archive_entry.h>
#include <cctype>
#include <fcntl.h>
#include <sstream>
#include <stdexcept>
#include <unistd.h>

namespace llp_test {

void apply(Context &context, const Settings &settings) {
    for (const auto &[name, value] : settings)
        context.set(name, value);
}

GraphPointer read_graph(const Context &context, const std::string &path) {
    llp_graph *graph = nullptr;
    context.check(llp_graph_read(context, path.c_str(), &graph));
    return {graph, llp_graph_free};
}

std::string id_of(const llp_graph &graph, uint32_t node) {
    if (graph.ids.kind == LLP_IDS_NAMES)
        return llp_ids_name(&graph.ids, node);
    return std::to_string(graph.ids.kind == LLP_IDS_NUMBERS ? graph.ids.numbers[node] : node);
}

std::string arcs_of(const llp_graph &graph) {
    std::string text;
    for (uint32_t node = 0; node < graph.plain.nodes; node++)
        for (uint32_t i = 0; i < llp_degree(&graph.plain, node); i++)
            text.append(text.empty() ? "" : " ")
                .append(id_of(graph, node))
                .append(">")
                .append(id_of(graph, llp_list(&graph.plain, node)[i]));
    return text;
}

std::string sorted_words(const std::string &text) {
    std::istringstream stream(text);
    std::vector<std::string> words;
    for (std::string word; stream >> word;)
        words.push_back(word);
    std::sort(words.begin(), words.end());
    std::string sorted;
    for (const std::string &word : words)
        sorted.append(sorted.empty() ? "" : " ").append(word);
    return sorted;
}

Outcome read_paths(const std::vector<std::string> &paths, const Settings &settings) {
    Context context({{"threads", "2"}});
    apply(context, settings);
    std::vector<const char *> names(paths.size());
    std::transform(paths.begin(), paths.end(), names.begin(), [](const std::string &path) { return path.c_str(); });
    llp_graph *read = nullptr;
    const llp_status status = llp_graph_read_all(context, names.data(), names.size(), &read);
    const GraphPointer graph(read, llp_graph_free);
    if (status != LLP_OK)
        return {"refused: " + context.message(), 0, "", ""};
    std::string warnings;
    for (size_t i = 0; i < llp_report_length(context, "warnings"); i++)
        warnings.append(llp_report_text(context, ("warnings." + std::to_string(i)).c_str())).append("\n");
    return {arcs_of(*graph), llp_graph_nodes(read), llp_report_json(context), warnings, llp_graph_arcs(read)};
}

Outcome read_path(const std::string &path, const Settings &settings) {
    return read_paths({path}, settings);
}

Outcome read_bytes(const std::string &bytes, const Settings &settings, const std::string &name) {
    const TempDir folder;
    write_file(folder / name, bytes);
    return read_path(folder / name, settings);
}

Outcome read_piped(const std::string &bytes, const Settings &settings) {
    int ends[2];
    if (pipe2(ends, O_NONBLOCK) != 0 ||
        write(ends[1], bytes.data(), bytes.size()) != static_cast<ssize_t>(bytes.size()))
        throw std::runtime_error("cannot fill a pipe");
    close(ends[1]);
    const int standard = dup(STDIN_FILENO);
    dup2(ends[0], STDIN_FILENO);
    close(ends[0]);
    Outcome outcome = read_path("-", settings);
    dup2(standard, STDIN_FILENO);
    close(standard);
    return outcome;
}

void check_refusal(const Outcome &outcome, const std::string &cause) {
    CAPTURE(outcome.arcs, cause);
    CHECK((outcome.refused() && contains(outcome.arcs, cause)));
}

static bool is_option(const std::string &word) {
    return word.size() > 2 && word.rfind("--", 0) == 0 && std::isalpha(word[2]);
}

static std::string bare(std::string word) {
    if (word.size() > 2 && word[0] == '\'')
        return word.substr(1, 1);
    word.erase(word.find_last_not_of(",;.") + 1);
    return word;
}

std::vector<Settings> suggestions_in(const std::string &message) {
    std::istringstream words(message);
    std::vector<Settings> found;
    bool in_run = false;
    for (std::string word, value; words >> word;) {
        if (is_option(word) && !in_run)
            found.emplace_back();
        in_run = is_option(word);
        if (!in_run)
            continue;
        const std::string name = bare(word).substr(2);
        const bool is_flag = name == "symmetrize" || name == "strict";
        if (!is_flag)
            words >> value;
        found.back().emplace_back(name, is_flag ? "true" : bare(value));
        in_run = is_flag ? bare(word) == word : value.back() != ',' && value.back() != ';';
    }
    return found;
}

Settings settings_of(const std::string &options) {
    return options.empty() ? Settings{} : suggestions_in(options).at(0);
}

void convert(const std::string &from, const std::string &to, const Settings &settings) {
    Context context({{"force", "true"}, {"threads", "2"}});
    apply(context, settings);
    context.check(llp_graph_write(context, read_graph(context, from).get(), to.c_str()));
}

static la_ssize_t append_bytes(archive *, void *packed, const void *bytes, size_t size) {
    static_cast<std::string *>(packed)->append(static_cast<const char *>(bytes), size);
    return static_cast<la_ssize_t>(size);
}

std::string pack(const Files &files, const std::string &format, const std::string &filter) {
    std::string packed;
    archive *writer = archive_write_new();
    int worst = archive_write_set_format_by_name(writer, format.c_str());
    if (!filter.empty())
        worst = std::min(worst, archive_write_add_filter_by_name(writer, filter.c_str()));
    archive_write_set_bytes_in_last_block(writer, 1);
    archive_write_open(writer, &packed, nullptr, append_bytes, nullptr);
    for (const auto &[name, bytes] : files) {
        archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, name.c_str());
        archive_entry_set_mode(entry, AE_IFREG | 0644);
        archive_entry_set_size(entry, static_cast<la_int64_t>(bytes.size()));
        worst = std::min(worst, archive_write_header(writer, entry));
        archive_write_data(writer, bytes.data(), bytes.size());
        archive_entry_free(entry);
    }
    if (std::min(worst, archive_write_free(writer)) != ARCHIVE_OK)
        throw std::runtime_error("cannot pack as " + format + " " + filter);
    return packed;
}

} // namespace llp_test
