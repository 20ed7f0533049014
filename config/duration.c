#include "config/duration.h"

#include "config/scan.h"
#include "config/slide.h"

static const struct unit {
    const char *names[6];
    duration length;
} units[] = {
    {{"ms", "msec", "msecs", "millisecond", "milliseconds"}, MILLISECOND},
    {{"s", "sec", "secs", "second", "seconds"}, SECOND},
    {{"m", "min", "mins", "minute", "minutes"}, MINUTE},
    {{"h", "hr", "hrs", "hour", "hours"}, 60 * MINUTE},
    {{"d", "day", "days"}, MINUTE * 60 * 24},
};

/* Returns its length, or 0. */
static duration scan_unit(const char **at)
{
    for (size_t i = 0; i < ARRAY_SIZE(units); i++)
        for (const char *const *name = units[i].names; *name; name++)
            if (scan_word(at, *name))
                return units[i].length;
    return 0;
}

const char *duration_parse(const char *text, duration *out)
{
    duration total = 0;
    do {
        int64_t millionths;
        if (!scan_millionths(&text, &millionths))
            return "expected a length of time such as 300ms, 1.5s, 5min or 1h";
        scan_spaces(&text);
        if (millionths == 0 && !*text)
            break;
        duration step = scan_unit(&text) / 1000000;
        if (step == 0)
            return "the number needs a unit: ms, s, min or h";
        if (millionths > (DURATION_MAX - total) / step)
            return "the longest time is 365 days";
        total += millionths * step;
        scan_spaces(&text);
    } while (*text);
    *out = total;
    return NULL;
}
