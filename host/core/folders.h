/* The folders that outputs, checkpoints and scratch files go in. */
#ifndef LLP_CORE_FOLDERS_H
#define LLP_CORE_FOLDERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Makes a folder and its missing parents. *made is the length of the shortest prefix that it made, or 0. Sets errno. */
bool llp_make_folders(const char *path, size_t *made);
/* Undoes that, as far as the folders are empty. */
void llp_unmake_folders(const char *path, size_t made);

/* Huge if the file system does not tell. */
uint64_t llp_free_disk_bytes(const char *path);

#endif
