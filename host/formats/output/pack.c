#include "host/formats/output/pack.h"

#include "host/core/error.h"
#include "host/core/memory.h"
#include "host/core/progress.h"

#include <archive.h>
#include <archive_entry.h>

/* The slowest packer takes about a tenth of a second over this much, which is how long a cancellation waits. */
#define STEP_BYTES (1U << 17)

struct llp_file_packer {
    llp_env *env;
    struct archive *archive;
    llp_packed_fn *take; /* NULL once the stream is abandoned */
    void *state;
    llp_status status; /* of `take` */
};

/* libarchive is never told of a failure, because it then skips the steps that free its filters. */
static la_ssize_t pass_on(struct archive *archive, void *state, const void *bytes, size_t size) {
    (void)archive;
    llp_file_packer *packer = state;
    if (packer->take && packer->status == LLP_OK)
        packer->status = packer->take(packer->state, bytes, size);
    return (la_ssize_t)size;
}

static llp_status outcome(const llp_file_packer *packer, bool succeeded) {
    if (succeeded || packer->status != LLP_OK)
        return packer->status;
    const char *cause = archive_error_string(packer->archive);
    return llp_fail(packer->env, LLP_ERROR_IO, "cannot pack the output: %s", cause ? cause : "out of memory");
}

/* A "raw" archive is one file's bytes and nothing else. It gets no padding, and no date that would vary. */
static bool start_stream(llp_file_packer *packer, llp_packing packing, struct archive_entry *entry) {
    static const int filters[] = {[LLP_PACK_GZIP] = ARCHIVE_FILTER_GZIP,
                                  [LLP_PACK_BZIP2] = ARCHIVE_FILTER_BZIP2,
                                  [LLP_PACK_XZ] = ARCHIVE_FILTER_XZ,
                                  [LLP_PACK_ZSTD] = ARCHIVE_FILTER_ZSTD};
    struct archive *archive = packer->archive;
    archive_entry_set_filetype(entry, AE_IFREG);
    return archive_write_set_format_raw(archive) == ARCHIVE_OK &&
           archive_write_add_filter(archive, filters[packing]) == ARCHIVE_OK &&
           (packing != LLP_PACK_GZIP ||
            archive_write_set_filter_option(archive, "gzip", "timestamp", NULL) == ARCHIVE_OK) &&
           archive_write_set_bytes_in_last_block(archive, 1) == ARCHIVE_OK &&
           archive_write_open(archive, packer, NULL, pass_on, NULL) == ARCHIVE_OK &&
           archive_write_header(archive, entry) == ARCHIVE_OK;
}

llp_status llp_file_packer_open(llp_env *env, llp_packing packing, llp_packed_fn *take, void *state,
                                llp_file_packer **packer) {
    *packer = llp_alloc(env, 1, sizeof **packer);
    if (!*packer)
        return LLP_ERROR_MEMORY;
    **packer = (llp_file_packer){env, archive_write_new(), take, state, LLP_OK};
    struct archive_entry *entry = archive_entry_new();
    llp_status status = LLP_ERROR_MEMORY;
    if (entry && (*packer)->archive)
        status = outcome(*packer, start_stream(*packer, packing, entry));
    else
        llp_record_error(env, status, "out of memory");
    archive_entry_free(entry);
    return status;
}

llp_status llp_file_packer_write(llp_file_packer *packer, const void *bytes, uint64_t size) {
    for (uint64_t done = 0; done < size; done += STEP_BYTES) {
        const size_t step = LLP_MIN(size - done, STEP_BYTES);
        LLP_TRY(outcome(packer, archive_write_data(packer->archive, (const char *)bytes + done, step) >= 0));
        LLP_TRY(llp_advance(packer->env, 0));
    }
    return LLP_OK;
}

llp_status llp_file_packer_finish(llp_file_packer *packer) {
    return outcome(packer, archive_write_close(packer->archive) == ARCHIVE_OK);
}

void llp_file_packer_close(llp_file_packer *packer) {
    if (!packer)
        return;
    packer->take = NULL;
    archive_write_free(packer->archive);
    llp_free(packer);
}
