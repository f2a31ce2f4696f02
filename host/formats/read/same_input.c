#include "host/formats/read/same_input.h"

#include "host/core/error.h"
#include "host/core/hash.h"
#include "host/core/memory.h"
#include "host/core/ranks.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#define SAMPLES 64U
#define SAMPLE_WORDS 512U

/* A pipe is not opened, since that would disturb its writer. */
static uint64_t add_file(uint64_t hash, const char *path) {
    struct stat about;
    const int file = stat(path, &about) == 0 && S_ISREG(about.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return hash;
    hash = llp_hash(hash, (uint64_t)about.st_size);
    for (uint32_t sample = 0; sample < SAMPLES; sample++) {
        uint64_t words[SAMPLE_WORDS] = {0};
        if (pread(file, words, sizeof words, about.st_size / SAMPLES * sample) <= 0)
            break;
        for (uint32_t i = 0; i < SAMPLE_WORDS; i++)
            hash = llp_hash(hash, words[i]);
    }
    close(file);
    return hash;
}

llp_status llp_check_same_input(llp_env *env, const char *const *paths, size_t count, const char *suffix) {
    uint64_t own = 0;
    if (llp_rank_count(env) == 1 || count == 0)
        return LLP_OK;
    for (size_t i = 0; i < count; i++) {
        char *path = llp_format_string(env, "%s%s", paths[i], suffix);
        if (!path)
            return LLP_ERROR_MEMORY;
        own = add_file(own, path);
        llp_free(path);
    }
    uint64_t first = own;
    LLP_TRY(llp_ranks_broadcast(env, 0, &first, sizeof first));
    if (own == first)
        return LLP_OK;
    return llp_fail(env, LLP_ERROR_INPUT, "%s is not the graph that rank 0 read; give every machine the same file",
                    paths[0]);
}
