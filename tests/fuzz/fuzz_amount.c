/* An amount, sent as a string and as a number, and read back from a simulator's glass: no digit may
 * change. The first byte chooses the display, and with it the money format. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/request.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/gallery.h"

enum { MAX_TEXT = 80, EXACT_DIGITS = 15 };

/* An amount as a person reads it: its digits with no leading zeroes, and where the point stands. */
struct reading {
    bool negative;
    int count, places;
    char digits[MAX_TEXT + 8];
};

static void add_digit(struct reading *reading, char digit, bool after_point)
{
    if (digit != '0' || reading->count > 0)
        reading->digits[reading->count++] = digit;
    reading->places += after_point;
}

/* A point is always the point, and so is a comma that stands alone. */
static struct reading read_sent(const char *text)
{
    struct reading reading = {.negative = strchr(text, '-') || strstr(text, "\u2212")};
    const char *point = strchr(text, '.');

    if (!point && strchr(text, ',') == strrchr(text, ','))
        point = strchr(text, ',');
    for (const char *c = text; *c; c++)
        if (isdigit((uint8_t)*c))
            add_digit(&reading, *c, point && c > point);
    return reading;
}

static struct reading read_glass(const struct frame *glass, char point)
{
    struct reading reading = {0};
    bool after_point = false;

    for (int at = 0; at < glass->cols * glass->rows; at++) {
        cell c = glass->cells[at] & CELL_CHAR;
        if (c >= '0' && c <= '9')
            add_digit(&reading, (char)c, after_point);
        reading.negative |= c == '-';
        after_point |= c == (cell)point || (glass->cells[at] & CELL_POINT);
    }
    return reading;
}

/* Half away from zero, in integers. */
static struct reading rounded(struct reading exact, int places)
{
    struct reading result = {.negative = exact.negative, .places = places};
    unsigned long long units = strtoull(exact.digits, NULL, 10);

    if (exact.places <= places)
        return exact;
    for (int i = exact.places; i > places + 1; i--)
        units /= 10;
    if (units >= 5)
        result.count = snprintf(result.digits, sizeof result.digits, "%llu", (units + 5) / 10);
    return result;
}

/* Takes over `amount`. Says whether it was accepted. */
static bool show(struct exhibit *exhibit, json_t *amount)
{
    json_t *root = json_pack("{ss ss so}", "type", "price", "name", "Tea", "amount", amount);
    struct verdict verdict = {0};
    struct request request;
    bool shown = request_read(&request, root, &verdict) && exhibit_push(exhibit, request.message);

    if (shown)
        exhibit_play(exhibit, 1);
    request_clear(&request);
    verdict_clear(&verdict);
    return shown;
}

static void check(const struct display_config *config, json_t *amount, struct reading sent,
                  bool is_plain)
{
    struct exhibit exhibit;

    while (sent.places < config->money.decimals)
        add_digit(&sent, '0', true);
    sent.negative &= sent.count > 0;
    exhibit_open(&exhibit, config);
    if (show(&exhibit, amount)) {
        struct reading shown = read_glass(&exhibit.glass, config->money.point);
        REQUIRE(strcmp(shown.digits, sent.digits) == 0);
        REQUIRE(shown.places == sent.places && shown.negative == sent.negative);
    } else {
        int width = sent.negative + MAX(sent.count, sent.places + 1) + (sent.places > 0);
        REQUIRE(!is_plain || width > config->panel.size.cols);
    }
    exhibit_close(&exhibit);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct config *gallery = gallery_config();
    char text[MAX_TEXT + 1] = {0};

    if (size == 0 || size > MAX_TEXT)
        return 0;
    memcpy(text, data + 1, size - 1);

    const struct display_config *config =
        &gallery->displays[(uint8_t)(data[0] - 'a') % gallery->display_count];
    struct reading sent = read_sent(text);
    json_t *number = json_loads(text, JSON_DECODE_ANY, NULL), *string = json_string(text);
    bool is_plain = json_is_number(number) && !strpbrk(text, "eE");

    if (string)
        check(config, string, sent, is_plain);
    if (is_plain && sent.count <= EXACT_DIGITS) {
        /* A number does not remember the zeroes at its end. */
        for (; sent.places > 0 && (!sent.count || sent.digits[sent.count - 1] == '0');
             sent.places--)
            if (sent.count > 0)
                sent.digits[--sent.count] = '\0';
        check(config, json_incref(number), rounded(sent, config->money.decimals), true);
    }
    json_decref(number);
    return 0;
}
