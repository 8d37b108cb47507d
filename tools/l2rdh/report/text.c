#include "text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool page_check(struct page *page, l2rdh_status status)
{
    if (!page->status)
        page->status = status;
    return status == L2RDH_OK;
}

void *page_allocate(struct page *page, size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);
    page_check(page, memory ? L2RDH_OK : L2RDH_ERROR_NO_MEMORY);
    return memory;
}

static bool make_room(struct page *page, size_t length)
{
    if (page->size + length < page->capacity)
        return true;
    size_t capacity = 2 * (page->size + length) + 4096;
    char *data = realloc(page->data, capacity);
    if (!data)
        return page_check(page, L2RDH_ERROR_NO_MEMORY);
    page->data = data;
    page->capacity = capacity;
    return true;
}

void page_add(struct page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    page_check(page, length < 0 ? L2RDH_ERROR_OVERFLOW : L2RDH_OK);
    if (page->status || !make_room(page, (size_t)length))
        return;
    va_start(arguments, format);
    vsnprintf(page->data + page->size, page->capacity - page->size, format, arguments);
    va_end(arguments);
    page->size += (size_t)length;
}

static bool is_printable(uint32_t code)
{
    bool control = code < 0x20 || (code >= 0x7f && code <= 0x9f);
    bool reorders = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    bool no_character = (code >= 0xd800 && code <= 0xdfff) || (code & 0xfffe) == 0xfffe;
    return !control && !reorders && !no_character && code <= 0x10ffff;
}

/* The length of the printable UTF-8 character at `bytes`, or 0 if there is none. */
static int printable_length(const unsigned char *bytes)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes[0] < 0x80)
        return is_printable(bytes[0]);
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    int length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    return code >= least[length] && is_printable(code) ? length : 0;
}

void page_add_text(struct page *page, const char *text)
{
    while (*text) {
        int length = printable_length((const unsigned char *)text);
        if (!length)
            page_add(page, "\\x%02x", (unsigned)(unsigned char)*text);
        else if (strchr("<>&\"'", *text))
            page_add(page, "&#%d;", *text);
        else
            page_add(page, "%.*s", length, text);
        text += length ? length : 1;
    }
}
