#include "clients/polectl/hardware/listing.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "clients/polectl/terminal.h"

void listing_add(json_t **list, json_t *item)
{
    if (json_array_append_new(*list, item) < 0) {
        json_decref(*list);
        *list = NULL;
    }
}

static void append_item(const json_t *value, char out[LISTING_TEXT_SIZE])
{
    size_t used = strlen(out), room = LISTING_TEXT_SIZE - used;
    const char *comma = used ? ", " : "";
    if (json_is_string(value))
        snprintf(out + used, room, "%s%s", comma, json_string_value(value));
    else if (json_is_integer(value))
        snprintf(out + used, room, "%s%lld", comma, json_integer_value(value));
    else if (json_is_boolean(value))
        snprintf(out + used, room, "%s%s", comma, json_is_true(value) ? "yes" : "no");
}

void listing_text(const json_t *value, char out[LISTING_TEXT_SIZE])
{
    out[0] = '\0';
    append_item(value, out);
    for (size_t i = 0; i < json_array_size(value); i++)
        append_item(json_array_get(value, i), out);
    if (!out[0])
        snprintf(out, LISTING_TEXT_SIZE, "-");
}

/* Line 0 holds the headings. */
static void cell_text(const json_t *list, size_t line, const char *key, char out[LISTING_TEXT_SIZE])
{
    if (line > 0) {
        listing_text(json_object_get(json_array_get(list, line - 1), key), out);
        return;
    }
    while (*key)
        *out++ = toupper((uint8_t)*key++);
    *out = '\0';
}

static void print_table(const json_t *list, const char *const *keys)
{
    int widths[LISTING_MAX_COLUMNS] = {0};
    char text[LISTING_TEXT_SIZE];
    for (size_t line = 0; line <= json_array_size(list); line++) {
        for (int column = 0; keys[column] && keys[column + 1]; column++) {
            cell_text(list, line, keys[column], text);
            widths[column] = MAX(widths[column], terminal_width(text) + 2);
        }
    }
    for (size_t line = 0; line <= json_array_size(list); line++) {
        for (int column = 0; keys[column]; column++) {
            cell_text(list, line, keys[column], text);
            terminal_print(stdout, text, widths[column]);
        }
        putchar('\n');
    }
}

int listing_print(const struct call *call, json_t *list, const char *const *keys)
{
    if (!list) {
        complain("out of memory");
        return EXIT_FAILURE;
    }
    if (call_flag(call, "json")) {
        json_dumpf(list, stdout, JSON_COMPACT);
        putchar('\n');
    } else if (json_array_size(list) > 0) {
        print_table(list, keys);
    }
    json_decref(list);
    return EXIT_SUCCESS;
}
