/* Times of day as people write them. */
#include <ctype.h>

#include "config/scan.h"
#include "config/schedule.h"

enum { HALF_DAY = 12 * 60, DAY = 24 * 60 };

struct clock_time {
    int minute;      /* after midnight */
    bool has_half;   /* said am or pm */
    bool is_certain; /* cannot mean the other half of the day */
};

/* Reads "7", "07:30", "7.30", "7h30", "0730" or "07:30:00". */
static bool scan_figures(const char **at, int *hour, int *minute)
{
    int digits = scan_digits(at, hour), second = 0;

    *minute = 0;
    if (digits == 4) {
        *minute = *hour % 100;
        *hour /= 100;
        return true;
    }
    if (digits != 1 && digits != 2)
        return false;
    if (**at && isdigit((uint8_t)(*at)[1]) && SCAN_ANY(at, ":", ".", "h") &&
        scan_digits(at, minute) != 2)
        return false;
    scan_text(at, "h");
    return !scan_text(at, ":") || (scan_digits(at, &second) == 2 && second == 0);
}

/* Returns the minute at which that half of the day starts, or UNSET. */
static int scan_half(const char **at)
{
    scan_spaces(at);
    if (scan_word(at, "am") || scan_text(at, "a.m."))
        return 0;
    return scan_word(at, "pm") || scan_text(at, "p.m.") ? HALF_DAY : UNSET;
}

static bool scan_time(const char **at, struct clock_time *out)
{
    bool noon = scan_word(at, "noon"), padded = **at == '0';
    int hour, minute;

    if (noon || scan_word(at, "midnight")) {
        *out = (struct clock_time){noon ? HALF_DAY : 0, .has_half = noon, .is_certain = true};
        return true;
    }
    if (!scan_figures(at, &hour, &minute) || minute > 59)
        return false;

    int half = scan_half(at);
    if (half == UNSET) {
        *out = (struct clock_time){hour * 60 + minute, .is_certain = padded || hour > 12};
        return out->minute <= DAY;
    }
    *out = (struct clock_time){half + hour % 12 * 60 + minute, true, true};
    return hour >= 1 && hour <= 12;
}

/* In "7-11pm" and "9am-5" the open end lies in whichever half makes the range shorter. */
static void settle_halves(struct clock_time *from, struct clock_time *until)
{
    struct clock_time *open = from->has_half ? until : from;
    int length = (until->minute - from->minute + DAY) % DAY;

    if ((from->has_half || until->has_half) && !open->is_certain) {
        if (length == 0 || length > HALF_DAY)
            open->minute = (open->minute + HALF_DAY) % DAY;
        open->is_certain = true;
    }
}

static const char *scan_hour_range(const char **at, struct hour_range *out)
{
    struct clock_time from, until;

    if (!scan_time(at, &from) || !scan_range_mark(at) || !scan_time(at, &until))
        return "expected hours such as 07:00-11:00 or 7am-11am";
    settle_halves(&from, &until);
    if (!from.is_certain && !until.is_certain && until.minute < from.minute)
        return "the end could be in the afternoon or the next morning; write 17:00 or 05:00";
    *out = (struct hour_range){from.minute % DAY, until.minute};
    if (out->from == out->until)
        return "the hours end when they start; the whole day is 00:00-24:00";
    return NULL;
}

const char *schedule_parse_hours(const char *text, struct schedule *schedule)
{
    struct schedule parsed = *schedule;

    parsed.hour_count = 0;
    scan_spaces(&text);
    do {
        if (parsed.hour_count == SCHEDULE_MAX_RANGES)
            return "expected at most 4 ranges of hours";
        const char *wrong = scan_hour_range(&text, &parsed.hours[parsed.hour_count++]);
        if (wrong)
            return wrong;
        scan_list_mark(&text);
    } while (*text);
    *schedule = parsed;
    return NULL;
}
