/* The files that an environment has read, which no output may replace. */
#include "host/core/env.h"

#include "host/core/memory.h"

#include <string.h>
#include <sys/stat.h>

static llp_file_identity identity_of(const struct stat *file) {
    return (llp_file_identity){
        file->st_dev, file->st_ino,
        (int64_t)((uint64_t)file->st_mtim.tv_sec * 1000000000U + (uint64_t)file->st_mtim.tv_nsec)};
}

static bool is_registered(const llp_env *env, const struct stat *file) {
    const llp_file_identity identity = identity_of(file);
    for (size_t i = 0; i < env->input_count; i++)
        if (memcmp(&env->inputs[i], &identity, sizeof identity) == 0)
            return true;
    return false;
}

llp_status llp_env_protect_input(llp_env *env, int descriptor) {
    struct stat file;
    if (fstat(descriptor, &file) != 0 || !S_ISREG(file.st_mode) || is_registered(env, &file))
        return LLP_OK;
    llp_file_identity *grown = llp_resize(env, env->inputs, env->input_count + 1, sizeof *grown);
    if (!grown)
        return LLP_ERROR_MEMORY;
    grown[env->input_count++] = identity_of(&file);
    env->inputs = grown;
    return LLP_OK;
}

bool llp_env_is_input(const llp_env *env, const char *path) {
    struct stat file;
    return stat(path, &file) == 0 && is_registered(env, &file);
}
