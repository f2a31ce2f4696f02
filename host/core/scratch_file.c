/*
 * The one scratch file behind a ledger's spools. It is handed out in extents whose sizes are powers of two, and a
 * released extent serves the next of its size, so the file grows only to the most that is in use at once. It has no
 * name, and is closed when its last extent is released.
 */
#include "host/core/error.h"
#include "host/core/memory_ledger.h"
#include "host/core/memory_scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* The blocks of larger extents go back to the file system, since another of that size may never be wanted. */
#define LARGEST_KEPT (2 * LLP_MIB)

struct llp_free_extent {
    struct llp_free_extent *next;
    uint64_t place;
};

static uint32_t size_class(uint64_t bytes) {
    return 64 - (uint32_t)__builtin_clzll(LLP_MAX(bytes, 4096) - 1);
}

static llp_status fail_scratch(llp_env *env, const char *what) {
    return llp_fail_errno(env, "memory is short, and the scratch file in %s cannot be %s", llp_scratch_folder(env),
                          what);
}

/* Needs the lock. */
static llp_status claim(llp_env *env, llp_scratch_file *file, uint64_t bytes, uint64_t *place) {
    if (file->extents == 0) {
        LLP_TRY(llp_scratch_require(env, bytes));
        if ((file->descriptor = llp_scratch_open(llp_scratch_folder(env))) < 0)
            return fail_scratch(env, "made");
    }
    file->extents++;
    struct llp_free_extent *reused = file->free[size_class(bytes)];
    if (reused) {
        file->free[size_class(bytes)] = reused->next;
        *place = reused->place;
        free(reused);
    } else {
        *place = file->end;
        file->end += UINT64_C(1) << size_class(bytes);
    }
    return LLP_OK;
}

llp_status llp_scratch_claim(llp_env *env, uint64_t bytes, uint64_t *place) {
    llp_ledger *ledger = llp_ledger_lock(env, false);
    const llp_status status = claim(env, &ledger->scratch, bytes, place);
    ledger->scratch.bytes += status == LLP_OK ? bytes : 0;
    ledger->disk_peak = LLP_MAX(ledger->disk_peak, ledger->on_disk + ledger->scratch.bytes);
    pthread_mutex_unlock(&ledger->lock);
    return status;
}

static void close_file(llp_scratch_file *file) {
    close(file->descriptor);
    for (size_t i = 0; i < LLP_COUNT(file->free); i++)
        for (struct llp_free_extent *each = file->free[i], *next = NULL; each; each = next) {
            next = each->next;
            free(each);
        }
    *file = (llp_scratch_file){0};
}

void llp_scratch_release(llp_ledger *ledger, uint64_t place, uint64_t bytes) {
    llp_scratch_file *file = &ledger->scratch;
    if (bytes > LARGEST_KEPT)
        fallocate(file->descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)place, (off_t)bytes);
    pthread_mutex_lock(&ledger->lock);
    /* Without this record the extent is only never used again. */
    struct llp_free_extent *freed = malloc(sizeof *freed);
    if (freed) {
        *freed = (struct llp_free_extent){file->free[size_class(bytes)], place};
        file->free[size_class(bytes)] = freed;
    }
    file->bytes -= bytes;
    if (--file->extents == 0)
        close_file(file);
    pthread_mutex_unlock(&ledger->lock);
}

llp_status llp_scratch_write(llp_env *env, const llp_ledger *ledger, uint64_t place, const void *bytes, uint64_t size) {
    if (!llp_file_size_allowed(place + size))
        return fail_scratch(env, "written");
    for (uint64_t done = 0; done < size;) {
        const ssize_t written =
            pwrite(ledger->scratch.descriptor, (const char *)bytes + done, size - done, (off_t)(place + done));
        if (written < 0 && errno != EINTR)
            return fail_scratch(env, "written");
        done += (uint64_t)LLP_MAX(written, 0);
    }
    return LLP_OK;
}

llp_status llp_scratch_read(llp_env *env, const llp_ledger *ledger, uint64_t place, void *bytes, uint64_t size) {
    for (uint64_t done = 0; done < size;) {
        const ssize_t got = pread(ledger->scratch.descriptor, (char *)bytes + done, size - done, (off_t)(place + done));
        if (got == 0)
            errno = EIO;
        if (got <= 0 && errno != EINTR)
            return fail_scratch(env, "read");
        done += (uint64_t)LLP_MAX(got, 0);
    }
    return LLP_OK;
}

void llp_scratch_read_ahead(const llp_ledger *ledger, uint64_t place, uint64_t size) {
    posix_fadvise(ledger->scratch.descriptor, (off_t)place, (off_t)size, POSIX_FADV_WILLNEED);
}
