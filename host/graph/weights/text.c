#include "host/graph/weights/text.h"

#include <errno.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXACT_IN_DOUBLE (UINT64_C(1) << DBL_MANT_DIG)
/* Smaller reals are easier to read with an exponent. */
#define LEAST_PLAIN_REAL 1e-4
/* Reals with more decimals than this are left to the C library. */
#define QUICK_DECIMALS 9U

static const double powers_of_ten[LLP_MOST_DECIMALS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                            1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                            1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

double llp_from_decimal(int64_t digits, uint32_t decimals) {
    return (double)digits / powers_of_ten[decimals];
}

bool llp_to_decimal(double real, uint32_t decimals, int64_t *digits) {
    const double scaled = real * powers_of_ten[decimals];
    if (!(fabs(scaled) < LLP_DECIMAL_DIGITS_LIMIT))
        return false;
    *digits = (int64_t)(scaled + copysign(0.5, scaled));
    const llp_weight given = {.real = real}, restored = {.real = llp_from_decimal(*digits, decimals)};
    return given.integer == restored.integer;
}

static locale_t plain_locale;

/* The C library keeps this locale ready, so asking for it cannot fail. */
static void make_plain_locale(void) {
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

static locale_t c_locale(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_plain_locale);
    return plain_locale;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Appends the digits at `at` to *value, which stays at its maximum once they overflow it. */
static const char *take_digits(const char *at, uint64_t *value) {
    for (; is_digit(*at); at++)
        *value = *value < UINT64_MAX / 10 ? *value * 10 + (uint64_t)(*at - '0') : UINT64_MAX;
    return at;
}

static llp_weight_form scan_any_real(const char **cursor, llp_weight *weight) {
    char *end = NULL;
    errno = 0;
    weight->real = strtod_l(*cursor, &end, c_locale());
    if (end == *cursor)
        return LLP_NO_NUMBER;
    *cursor = end;
    return errno == ERANGE && (weight->real == 0 || isinf(weight->real)) ? LLP_REAL_OUT_OF_RANGE : LLP_REAL_FORM;
}

llp_weight_form llp_scan_weight(const char **cursor, bool as_real, llp_weight *weight) {
    const bool negative = **cursor == '-';
    const char *first = *cursor + (negative || **cursor == '+');
    uint64_t digits = 0;
    const char *point = take_digits(first, &digits);
    const char *end = *point == '.' ? take_digits(point + 1, &digits) : point;
    const size_t decimals = *point == '.' ? (size_t)(end - point) - 1 : 0;
    if (point == first && !decimals)
        return *first && strchr("iInN", *first) ? scan_any_real(cursor, weight) : LLP_NO_NUMBER;
    const bool has_exponent = *end == 'e' || *end == 'E';
    if (!as_real && end == point && !has_exponent) {
        *cursor = end;
        weight->integer = (int64_t)(negative ? 0 - digits : digits);
        return digits <= (uint64_t)INT64_MAX + negative ? LLP_INTEGER_FORM : LLP_INTEGER_TOO_LARGE;
    }
    if (has_exponent || digits > EXACT_IN_DOUBLE || decimals > LLP_MOST_DECIMALS)
        return scan_any_real(cursor, weight);
    *cursor = end;
    weight->real = copysign(llp_from_decimal((int64_t)digits, (uint32_t)decimals), negative ? -1 : 1);
    return LLP_REAL_FORM;
}

static char *put_decimal(char *at, int64_t digits, uint32_t decimals) {
    char reversed[LLP_WEIGHT_TEXT_SIZE];
    uint32_t count = 0;
    for (uint64_t rest = digits < 0 ? 0 - (uint64_t)digits : (uint64_t)digits; rest || count <= decimals; rest /= 10)
        reversed[count++] = (char)('0' + rest % 10);
    if (digits < 0)
        *at++ = '-';
    while (count--) {
        *at++ = reversed[count];
        if (decimals && count == decimals)
            *at++ = '.';
    }
    return at;
}

static char *put_any_real(char *at, double real) {
    const locale_t callers = uselocale(c_locale());
    int length = 0;
    for (int digits = fpclassify(real) == FP_SUBNORMAL ? 1 : DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        length = snprintf(at, LLP_WEIGHT_TEXT_SIZE, "%.*g", digits, real);
        if (digits == DBL_DECIMAL_DIG || !isfinite(real) || strtod(at, NULL) == real)
            break;
    }
    uselocale(callers);
    return strpbrk(at, ".en") ? at + length : mempcpy(at + length, ".0", 2);
}

char *llp_put_weight(char *at, llp_weight_type type, llp_weight weight) {
    int64_t digits = 0;
    if (type != LLP_WEIGHTS_REAL)
        return put_decimal(at, weight.integer, 0);
    const bool is_plain = weight.real == 0 || fabs(weight.real) >= LEAST_PLAIN_REAL;
    for (uint32_t decimals = 1; is_plain && decimals <= QUICK_DECIMALS; decimals++)
        if (llp_to_decimal(weight.real, decimals, &digits))
            return put_decimal(at, digits, decimals);
    return put_any_real(at, weight.real);
}

llp_weight_words llp_spell_weight(llp_weight_type type, llp_weight weight) {
    llp_weight_words words;
    *llp_put_weight(words.text, type, weight) = '\0';
    return words;
}
