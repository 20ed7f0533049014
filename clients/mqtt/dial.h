/* From the [mqtt] section to a libmosquitto client that has asked the broker to let it in. */
#pragma once

#include <mosquitto.h>

#include "config/config.h"

enum { DIAL_FAULT_SIZE = 320 };

struct dial {
    const struct mqtt_config *config;
    const char *client_id;  /* NULL for a random one */
    const char *will_topic; /* gets a retained "false" when the connection is lost; or NULL */
    bool old_protocol;      /* 3.1.1, for a broker that refused 5 */

    struct mosquitto *client; /* whose user data is this dial */
    char fault[DIAL_FAULT_SIZE];
};

/* Makes a new client, from the password and the authority as their files are now. Each returns
 * false with the cause in `fault`, and the client may then be half built. */
bool dial_prepare(struct dial *dial);

/* Prepares and connects. Blocks on DNS and TCP, so it belongs in a thread. */
bool dial_connect(struct dial *dial);

void dial_clear(struct dial *dial);

/* Notes a fault, unless there is one already: the first is the cause. Returns false. */
bool dial_fail(struct dial *dial, const char *format, ...) PRINTF_LIKE(2);

/* Whether a result of libmosquitto's is success; if not, notes it as a fault. */
bool dial_check(struct dial *dial, int result);
