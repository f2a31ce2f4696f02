#include "host/core/folders.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

bool llp_make_folders(const char *path, size_t *made) {
    char prefix[PATH_MAX];
    const size_t length = strlen(path);
    *made = 0;
    if (length >= sizeof prefix) {
        errno = ENAMETOOLONG;
        return false;
    }
    for (size_t end = 1; end <= length; end++) {
        if (end < length && path[end] != '/')
            continue;
        snprintf(prefix, end + 1, "%s", path);
        if (access(prefix, F_OK) == 0)
            continue;
        if (mkdir(prefix, 0777) == 0)
            *made = *made ? *made : end;
        else if (errno != EEXIST)
            return false;
    }
    return true;
}

void llp_unmake_folders(const char *path, size_t made) {
    char prefix[PATH_MAX];
    for (size_t end = strlen(path); made && end >= made; end--)
        if (path[end] == '/' || path[end] == '\0') {
            snprintf(prefix, sizeof prefix, "%.*s", (int)end, path);
            rmdir(prefix);
        }
}

uint64_t llp_free_disk_bytes(const char *path) {
    struct statfs disk;
    if (statfs(path, &disk) != 0 || disk.f_blocks == 0)
        return UINT64_MAX / 2;
    return (uint64_t)disk.f_bavail * (uint64_t)disk.f_frsize;
}
