/* A row for each field of each message. The daemon alone judges the values. */
#include <stdlib.h>

#include "clients/polectl/connection.h"
#include "clients/polectl/message.h"
#include "clients/polectl/terminal.h"

static const struct parameter any_fields[] = {
    {"id", "ID", .help = "echoed in the reply"},
    {"reply", .help = "--no-reply asks for none, not even an error"},
    {0},
};

static const struct parameter showing_fields[] = {
    {"hold-ms", "MS", .help = "the least time before the next message", .type = VALUE_NUMBER},
    {"duration-ms", "MS", .help = "how long it stays; 0 is for ever", .type = VALUE_NUMBER},
    {"blink", .help = "blink the whole screen"},
    {"wait", .help = "wait for the wire; print written, skipped or offline"},
    {0},
};

static const struct parameter money_fields[] = {
    {"money", "EXAMPLE", .help = "another currency's format, such as '$1,234.56'"},
    {0},
};

static const struct parameter advert_fields[] = {
    {"background", .help = "leave a sale alone; --no-background ends it"},
    {0},
};

static const struct parameter price_fields[] = {
    {"name", "NAME", .help = "the item", .placement = REQUIRED},
    {"amount", "AMOUNT", .help = "what the line costs, such as 1.29 or -0.50",
     .placement = REQUIRED},
    {"total", "AMOUNT", .help = "the running total"},
    {"qty", "NUMBER", .help = "the count or weight"},
    {"unit", "UNIT", .help = "such as kg"},
    {"unit-price", "AMOUNT", .help = "the price of one"},
    {"kind", "KIND", .help = "item, discount, surcharge, void or refund"},
    {0},
};

const struct subcommand price_command = {
    .name = "price",
    .summary = "Show an item and its price",
    .run = message_run,
    .parameters = {price_fields, money_fields, showing_fields, any_fields},
    .example = "price 'Whole milk 1L' 1.29 --total 7.47",
};

static const struct parameter total_fields[] = {
    {"amount", "AMOUNT", .help = "the total", .placement = REQUIRED},
    {"paid", "AMOUNT", .help = "what the customer paid"},
    {"change", "AMOUNT", .help = "the change; poled does no sums"},
    {"due", "AMOUNT", .help = "what is still to pay"},
    {"label", "TEXT", .help = "instead of TOTAL"},
    {0},
};

const struct subcommand total_command = {
    .name = "total",
    .summary = "Show the total, the payment and the change",
    .run = message_run,
    .parameters = {total_fields, money_fields, showing_fields, any_fields},
    .example = "total 12.40 --paid 20 --change 7.60",
};

static const struct parameter banner_fields[] = {
    {"text", "TEXT", .help = "\\n breaks a line", .placement = REQUIRED, .type = VALUE_PROSE},
    {"align", "SIDE", .help = "left, center (the default) or right"},
    {0},
};

const struct subcommand banner_command = {
    .name = "banner",
    .summary = "Show an idle banner",
    .run = message_run,
    .parameters = {banner_fields, advert_fields, showing_fields, any_fields},
    .example = "banner 'Thank you\\nSee you soon' --duration-ms 4000",
};

static const struct parameter ticker_fields[] = {
    {"text", "TEXT", .help = "what scrolls", .placement = REQUIRED},
    {"title", "TEXT", .help = "stands still above it"},
    {"row", "ROW", .help = "from 1; the last by default", .type = VALUE_NUMBER},
    {"speed", "CELLS", .help = "cells a second", .type = VALUE_NUMBER},
    {"direction", "WAY", .help = "left or right"},
    {"repeat", "PASSES", .help = "endless by default", .type = VALUE_NUMBER},
    {0},
};

const struct subcommand ticker_command = {
    .name = "ticker",
    .summary = "Scroll a text",
    .run = message_run,
    .parameters = {ticker_fields, advert_fields, showing_fields, any_fields},
    .example = "ticker 'Fresh bread from 7 every morning' --title TODAY",
};

static const struct parameter text_fields[] = {
    {"lines", "ROW", .help = "one for each row", .placement = SEVERAL},
    {"align", "SIDE", .help = "left (the default), center or right"},
    {0},
};

const struct subcommand text_command = {
    .name = "text",
    .summary = "Show rows as given",
    .run = message_run,
    .parameters = {text_fields, showing_fields, any_fields},
    .example = "text 'Points          1250' 'Gold member'",
};

static const struct parameter alert_fields[] = {
    {"text", "TEXT", .help = "\\n breaks a line", .placement = REQUIRED, .type = VALUE_PROSE},
    {0},
};

const struct subcommand alert_command = {
    .name = "alert",
    .summary = "Cover the screen for a moment",
    .run = message_run,
    .parameters = {alert_fields, showing_fields, any_fields},
    .example = "alert 'Card declined' --blink",
};

static const struct parameter ending_fields[] = {
    {"wait", .help = "wait for the wire; print written, skipped or offline"},
    {0},
};

const struct subcommand idle_command = {
    .name = "idle",
    .summary = "End the sale, or a pinned banner",
    .run = message_run,
    .parameters = {ending_fields, any_fields},
};

const struct subcommand clear_command = {
    .name = "clear",
    .summary = "Drop the queue and blank the screen",
    .run = message_run,
    .parameters = {ending_fields, any_fields},
};

static const struct parameter set_fields[] = {
    {"brightness", "0-100", .help = "stored", .type = VALUE_NUMBER},
    {"contrast", "0-100", .help = "stored", .type = VALUE_NUMBER},
    {"cursor", "on|off", .help = "stored", .type = VALUE_SWITCH},
    {"power", "on|off", .help = "not stored; a sale turns it on", .type = VALUE_SWITCH},
    {"reset", .help = "return to the configuration file's settings"},
    {0},
};

const struct subcommand set_command = {
    .name = "set",
    .summary = "Change brightness, contrast, cursor or power",
    .run = message_run,
    .parameters = {set_fields, any_fields},
    .example = "set --brightness 50",
};

static const struct parameter glyph_fields[] = {
    {"char", "CHARACTER", .help = "the one that gets the shape", .placement = REQUIRED},
    {"rows", "ROW", .help = "seven numbers, top first, as 10, 0x0A or 0b01010",
     .placement = SEVERAL, .type = VALUE_NUMBER},
    {0},
};

const struct subcommand glyph_command = {
    .name = "glyph",
    .summary = "Give a character a shape",
    .run = message_run,
    .parameters = {glyph_fields, any_fields},
    .example = "glyph ♥ 0 10 31 31 14 4 0",
};

const struct subcommand ping_command = {
    .name = "ping",
    .summary = "Check that poled answers",
    .run = message_run,
    .parameters = {any_fields},
};

/* The token is no operand, because any user can read a command line. */
static int auth_run(const struct call *call)
{
    const char *token = getenv("POLED_TOKEN");
    if (call_text(call, "token-file") || (token && *token))
        return connection_send(call, "{\"type\":\"ping\"}");
    complain("auth needs --token-file FILE or POLED_TOKEN");
    return EXIT_USAGE;
}

const struct subcommand auth_command = {
    .name = "auth",
    .summary = "Check that a token signs in over TCP",
    .run = auth_run,
    .example = "auth --token-file till1.token",
};
