#include "clients/polectl/status.h"

#include <stdlib.h>
#include <string.h>

#include "clients/polectl/board.h"
#include "clients/polectl/connection.h"

enum { GAP = 2 };

static const struct column {
    const char *heading, *key;
} columns[] = {
    {"DISPLAY", "name"},  {"STATE", "state"}, {"SINCE", "since"},   {"MODE", "mode"},
    {"DRIVER", "driver"}, {"SIZE", "size"},   {"DEVICE", "device"},
};

/* A NULL `display` stands for the headings. */
static const char *cell_text(const json_t *display, size_t column)
{
    return display ? text_at(display, columns[column].key) : columns[column].heading;
}

static void print_row(const json_t *display, const int widths[ARRAY_SIZE(columns)])
{
    for (size_t column = 0; column < ARRAY_SIZE(columns); column++) {
        bool coloured = display && strcmp(columns[column].key, "state") == 0;
        bool last = column + 1 == ARRAY_SIZE(columns);
        if (coloured)
            terminal_colour(stdout, display_colour(display));
        terminal_print(stdout, cell_text(display, column), last ? 0 : widths[column] + GAP);
        if (coloured)
            terminal_colour(stdout, PLAIN);
    }
    putchar('\n');
}

static void print_table(const json_t *displays)
{
    size_t i;
    json_t *display;
    json_array_foreach (displays, i, display)
        json_object_set_new(display, "size",
                            json_sprintf("%.0fx%.0f",
                                         json_number_value(json_object_get(display, "cols")),
                                         json_number_value(json_object_get(display, "rows"))));
    int widths[ARRAY_SIZE(columns)];
    for (size_t column = 0; column < ARRAY_SIZE(columns); column++) {
        widths[column] = terminal_width(cell_text(NULL, column));
        json_array_foreach (displays, i, display)
            widths[column] = MAX(widths[column], terminal_width(cell_text(display, column)));
    }
    print_row(NULL, widths);
    json_array_foreach (displays, i, display)
        print_row(display, widths);
}

static void print_status(const struct call *call, const json_t *status)
{
    const json_t *displays = json_object_get(status, "displays");
    struct page page = page_open(false);
    if (call_flag(call, "screens"))
        board_draw(&page, displays);
    else
        print_table(displays);
    board_explain(&page, displays);
    board_list_problems(&page, status);
}

static int status_run(const struct call *call)
{
    struct poled *client = connection_open(call, USUAL_TIMEOUT);
    if (!client)
        return EXIT_FAILURE;
    if (poled_status(client) == POLED_OK && !call_flag(call, "json")) {
        json_t *reply = connection_reply(client);
        print_status(call, reply);
        json_decref(reply);
    }
    int status = connection_report(call, client, NULL);
    poled_free(client);
    return status;
}

static const struct parameter parameters[] = {
    {"screens", .help = "draw what each display shows, instead of the table"},
    {0},
};

const struct subcommand status_command = {
    .name = "status",
    .summary = "List the displays, with the cause and remedy of any fault",
    .run = status_run,
    .parameters = {parameters},
};
