#include "clients/mqtt/lanes.h"

#include <time.h>

/* Takes `status`. Lanes are whole or not at all, since one that is missing counts as removed. */
static json_t *add(json_t *lanes, json_t *status)
{
    const char *name = json_string_value(json_object_get(status, "name"));

    if (json_object_set_new(lanes, name, status) == 0)
        return lanes;
    json_decref(lanes);
    return NULL;
}

json_t *lanes_from_config(const struct config *config)
{
    json_t *lanes = json_object();

    for (size_t i = 0; i < config->display_count; i++)
        lanes = add(lanes, json_pack("{ss}", "name", config->displays[i].name));
    return lanes;
}

json_t *lanes_from_status(json_t *displays)
{
    json_t *lanes = json_object();

    for (size_t i = 0; i < json_array_size(displays); i++)
        lanes = add(lanes, json_incref(json_array_get(displays, i)));
    return lanes;
}

json_t *lanes_unreachable(json_t *lanes, const char *why)
{
    char since[sizeof "2000-12-31T23:59:59Z"] = "";
    json_t *unreachable = json_object(), *status;
    const char *name;
    struct tm utc;

    if (gmtime_r(&(time_t){time(NULL)}, &utc))
        strftime(since, sizeof since, "%FT%TZ", &utc);
    json_object_foreach (lanes, name, status)
        unreachable = add(unreachable, json_pack("{ss ss ss s{ss ss}}", "name", name, "state",
                                                 "offline", "since", since, "error", "code",
                                                 "unreachable", "message", why));
    return unreachable;
}

bool lane_changed(json_t *before, json_t *now)
{
    static const char *const keys[] = {"state",  "since", "error", "reconnects",    "driver",
                                       "device", "cols",  "rows",  "playlist_error"};

    for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
        json_t *was = json_object_get(before, keys[i]), *is = json_object_get(now, keys[i]);
        if (was != is && !json_equal(was, is))
            return true;
    }
    return false;
}
