#include "host/cli/text.h"

#include <string.h>

llp_cli_text llp_cli_count(double value) {
    llp_cli_text result = {{0}};
    char digits[24];
    snprintf(digits, sizeof digits, "%.0f", value);
    const size_t length = strlen(digits);
    char *out = result.text;
    for (size_t i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits[i];
    }
    return result;
}

/* Three significant digits, in the largest of five units that leaves a whole part. */
static llp_cli_text scaled(double value, double step, const char *const units[5]) {
    int unit = 0;
    for (; value >= 999.5 && unit < 4; unit++)
        value /= step;
    llp_cli_text result;
    const int decimals = unit == 0 || value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2;
    snprintf(result.text, sizeof result.text, "%.*f%s", decimals, value, units[unit]);
    return result;
}

llp_cli_text llp_cli_rounded(double value) {
    static const char *const units[] = {"", " k", " M", " G", " T"};
    return scaled(value, 1000, units);
}

llp_cli_text llp_cli_bytes(double value) {
    static const char *const units[] = {" B", " KiB", " MiB", " GiB", " TiB"};
    return scaled(value, 1024, units);
}

llp_cli_text llp_cli_duration(double seconds) {
    llp_cli_text result;
    const long whole = seconds < 1e9 ? (long)seconds : 1000000000;
    if (seconds < 60)
        snprintf(result.text, sizeof result.text, "%.*f s", seconds < 10 ? 2 : 1, seconds);
    else if (seconds < 3600)
        snprintf(result.text, sizeof result.text, "%d min %d s", (int)(whole / 60), (int)(whole % 60));
    else
        snprintf(result.text, sizeof result.text, "%d h %d min", (int)(whole / 3600), (int)(whole / 60 % 60));
    return result;
}

/* In UTF-8, the controls from U+0080 to U+009F are 0xC2 and then their own number. */
void llp_cli_print_visibly(FILE *stream, const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0)
            fprintf(stream, "\\xc2\\x%02x", *++at);
        else if (*at < ' ' || *at == 0x7F)
            fprintf(stream, "\\x%02x", *at);
        else
            fputc(*at, stream);
}
