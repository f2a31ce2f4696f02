#include "host/core/escape.h"

#include <stdbool.h>
#include <stdio.h>

/* The second range of controls, 0x80 to 0x9F, follows 0xC2 in UTF-8, and stands alone in the legacy code pages. */
static bool is_upper_control(unsigned char byte) {
    return byte >= 0x80 && byte < 0xA0;
}

size_t llp_escape_controls(const char *text, char *copy, size_t room) {
    size_t length = 0;
    unsigned awaited = 0; /* the bytes still to come of a printable UTF-8 character */
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const bool continues = awaited && (*at & 0xC0) == 0x80;
        const bool control = !continues && (*at < ' ' || *at == 0x7F || is_upper_control(*at == 0xC2 ? at[1] : *at));
        if (length + (control ? LLP_ESCAPE_GROWTH : 1) >= room)
            break;
        if (control)
            length += (size_t)snprintf(copy + length, room - length, "\\x%02x", *at);
        else
            copy[length++] = (char)*at;
        awaited = continues ? awaited - 1 : control || *at < 0xC2 ? 0 : 1U + (*at >= 0xE0) + (*at >= 0xF0);
    }
    copy[length] = '\0';
    return length;
}
