#include "host/formats/read/edges/remarks.h"

#include "host/core/ranks.h"
#include "host/core/report.h"

#include <stdio.h>

static void add_remark(llp_remarks *remarks, llp_oddity oddity, const llp_remarked_file *file,
                       const llp_row_findings *findings) {
    static const char *const sentences[LLP_ODDITIES] = {
        [LLP_PADDED_IDS] = "ids with leading zeros were read as integers, unlike with --id-kind names",
        [LLP_REPEATED_HEADER] = "repeats of the header were skipped",
        [LLP_COMMENT_AMONG_NAMES] = "comments were skipped, unlike with --comments no",
        [LLP_NAME_LIKE_COMMENT] = "rows that start like a comment were read as arcs, unlike with --comments yes",
        [LLP_ROW_OF_MANY_LINES] = "quoted fields that span several lines were read as part of one row",
        [LLP_UNDIRECTED_ROW] = "rows of the type Undirected were given both directions",
        [LLP_NODE_ROW] = "rows with an _id and no ends were read as nodes",
        [LLP_FOOTER] = "footers that count the rows were skipped"};
    const llp_row_layout *layout = file->layout;
    const char *title = file->title ? file->title : "", *colon = file->title ? ": " : "";
    char *text = remarks->texts[oddity];
    remarks->seen[oddity] = true;
    remarks->places[oddity] = file->place;
    if (oddity == LLP_EXTRA_COLUMNS) {
        const uint32_t ignored = findings->widest - 2 - (layout->weight != LLP_NO_COLUMN);
        remarks->ignored_columns = ignored;
        snprintf(text, LLP_MESSAGE_SIZE,
                 "%s%signored %" PRIu32 " other column%s, first on line %" PRIu64 "; the source is column %" PRIu32
                 " and the target column %" PRIu32 "%s",
                 title, colon, ignored, ignored == 1 ? "" : "s", findings->first_lines[oddity], layout->source + 1,
                 layout->target + 1, file->keeps_weights ? "" : LLP_WEIGHTS_HINT);
    } else if (sentences[oddity]) {
        snprintf(text, LLP_MESSAGE_SIZE, "%s%s%s (%" PRIu64 ", the first on line %" PRIu64 ")", title, colon,
                 sentences[oddity], findings->counts[oddity], findings->first_lines[oddity]);
    }
}

void llp_remarks_add(llp_remarks *remarks, const llp_remarked_file *file, const llp_row_findings *findings) {
    for (size_t i = 0; i < LLP_ODDITIES; i++)
        if (findings->counts[i] && !remarks->seen[i])
            add_remark(remarks, (llp_oddity)i, file, findings);
    remarks->skipped_rows += findings->counts[LLP_REPEATED_HEADER] + findings->counts[LLP_FOOTER];
}

llp_status llp_remarks_join_ranks(llp_env *env, llp_remarks *remarks) {
    uint64_t firsts[LLP_ODDITIES];
    for (size_t i = 0; i < LLP_ODDITIES; i++)
        firsts[i] = remarks->seen[i] ? remarks->places[i] : UINT64_MAX;
    LLP_TRY(llp_ranks_reduce(env, LLP_MIN_64, firsts, sizeof firsts));
    for (size_t i = 0; i < LLP_ODDITIES; i++)
        if (firsts[i] != remarks->places[i])
            remarks->texts[i][0] = '\0';
    if (!remarks->texts[LLP_EXTRA_COLUMNS][0])
        remarks->ignored_columns = 0;
    LLP_TRY(llp_ranks_reduce(env, LLP_OR_8, remarks->seen, sizeof remarks->seen));
    LLP_TRY(llp_ranks_reduce(env, LLP_MAX_64, &remarks->ignored_columns, sizeof remarks->ignored_columns));
    return llp_ranks_reduce(env, LLP_SUM_64, &remarks->skipped_rows, sizeof remarks->skipped_rows);
}

void llp_remarks_report(llp_env *env, const llp_remarks *remarks) {
    if (remarks->seen[LLP_EXTRA_COLUMNS])
        llp_report_count(env, remarks->ignored_columns, "input.ignored_columns");
    llp_report_tally(env, remarks->skipped_rows, "input.skipped_lines");
    for (size_t i = 0; i < LLP_ODDITIES; i++)
        if (remarks->texts[i][0])
            llp_note(env, "%s", remarks->texts[i]);
}
