#include "host/cluster/backend.h"

#include "host/core/error.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Reads ":0,1" to its end. */
static bool read_gpus(const char *text, uint64_t *gpus) {
    do {
        char *end = NULL;
        const unsigned long gpu = isdigit((unsigned char)text[1]) ? strtoul(text + 1, &end, 10) : LLP_MAX_GPUS;
        if (gpu >= LLP_MAX_GPUS)
            return false;
        *gpus |= UINT64_C(1) << gpu;
        text = end;
    } while (*text == ',');
    return *text == '\0';
}

static llp_status parse_device(llp_env *env, const llp_option *option, const char *text, void *field) {
    llp_device_choice choice = {LLP_DEVICE_AUTO, 0};
    if (text) {
        const size_t length = strcspn(text, ":");
        const int kind = llp_find_choice("auto|cpu|cuda", text, length);
        if (kind < 0 || (text[length] && (kind == LLP_DEVICE_CPU || !read_gpus(text + length, &choice.gpus))))
            return llp_fail(env, LLP_ERROR_ARGUMENT,
                            "--%s takes auto, cpu, cuda, or GPUs numbered below %u as in cuda:0,1; not '%s'",
                            option->name, LLP_MAX_GPUS, text);
        choice.kind = (llp_device_kind)kind;
    }
    *(llp_device_choice *)field = choice;
    return LLP_OK;
}

#define FIELD(name) offsetof(llp_device_options, name)

const llp_option llp_device_option_table[] = {
    {"device", "device", parse_device, FIELD(device), .value = "NAME", .preset = "auto",
     .help = "Where to cluster: auto, cpu, cuda, or some GPUs as in cuda:0,1 or auto:0; the result is the same"},
    {"isa", "device", llp_parse_choice, FIELD(isa), .value = "NAME", .preset = "auto", .choices = "auto|scalar|avx2",
     .help = "The CPU kernel's vector instructions; the result is the same"},
    {"gpu-memory", "device", llp_parse_size, FIELD(gpu_memory), .value = "SIZE",
     .help = "Most memory to use on each GPU; by default, what is free"},
    {"gpu-min-arcs", "device", llp_parse_optional, FIELD(gpu_min_arcs), .value = "M", .maximum = UINT64_MAX,
     .help = "Size of the symmetrized graph from which auto takes the GPU; by default, a cost model decides"},
    {0}};
