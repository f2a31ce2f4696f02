#include "host/cluster/gpu_expected.h"

#include "kernels/cuda/gpu.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#define NVIDIA_VENDOR "0x10de"
#define DISPLAY_CLASS "0x03"

static bool attribute_starts_with(const char *bus, const char *device, const char *attribute, const char *start) {
    char path[2 * PATH_MAX];
    char text[16];
    snprintf(path, sizeof path, "%s/%s/%s", bus, device, attribute);
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    const bool matches = fgets(text, sizeof text, file) && strncmp(text, start, strlen(start)) == 0;
    fclose(file);
    return matches;
}

bool llp_has_nvidia_card(const char *root) {
    char bus[PATH_MAX];
    snprintf(bus, sizeof bus, "%s/sys/bus/pci/devices", root);
    DIR *devices = opendir(bus);
    if (!devices)
        return false;
    bool found = false;
    for (const struct dirent *device = readdir(devices); device && !found; device = readdir(devices))
        found = attribute_starts_with(bus, device->d_name, "vendor", NVIDIA_VENDOR) &&
                attribute_starts_with(bus, device->d_name, "class", DISPLAY_CLASS);
    closedir(devices);
    return found;
}

bool llp_gpu_is_expected(const llp_device_options *options) {
    uint32_t count = 0;
    llp_gpu_problem problem;
    return options->device.gpus || options->gpu_min_arcs.given || options->gpu_memory || llp_has_nvidia_card("") ||
           llp_gpu_count(&count, &problem);
}
