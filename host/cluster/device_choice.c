#include "host/cluster/device_choice.h"

#include "host/core/error.h"
#include "host/core/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

llp_gpu_list llp_choose_gpus(llp_device_choice choice) {
    llp_gpu_list list = {0};
    uint32_t present = 0;
    if (!llp_gpu_count(&present, &list.problem))
        return list;
    present = LLP_MIN(present, LLP_MAX_GPUS);
    if (present < LLP_MAX_GPUS && choice.gpus >> present) {
        snprintf(list.problem.text, sizeof list.problem.text, "there is no GPU %d; the last one is %u",
                 63 - __builtin_clzll(choice.gpus), present - 1);
        return list;
    }
    for (uint32_t gpu = 0; gpu < present; gpu++) {
        llp_gpu_info info;
        llp_gpu_problem problem;
        if (choice.gpus && !(choice.gpus >> gpu & 1))
            continue;
        if (llp_gpu_describe(gpu, &info, &problem)) {
            list.indices[list.count++] = gpu;
            continue;
        }
        snprintf(list.problem.text, sizeof list.problem.text, "GPU %u: %.360s", gpu, problem.text);
        if (choice.gpus) {
            list.count = 0;
            break;
        }
    }
    return list;
}

void llp_note_once(llp_env *env, const char *format, ...) {
    char line[LLP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < llp_report_get_length(env, "notes"); i++) {
        char key[32];
        snprintf(key, sizeof key, "notes.%zu", i);
        const char *earlier = llp_report_get_string(env, key);
        if (earlier && strcmp(earlier, line) == 0)
            return;
    }
    llp_note(env, "%s", line);
}
