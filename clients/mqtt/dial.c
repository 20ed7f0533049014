#include "clients/mqtt/dial.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/text_file.h"

enum { KEEPALIVE_S = 30, MAX_PACKET_SIZE = 4 << 20 };

bool dial_fail(struct dial *dial, const char *format, ...)
{
    va_list arguments;

    if (*dial->fault)
        return false;
    va_start(arguments, format);
    vsnprintf(dial->fault, sizeof dial->fault, format, arguments);
    va_end(arguments);
    return false;
}

bool dial_check(struct dial *dial, int result)
{
    if (result == MOSQ_ERR_EAI)
        return dial_fail(dial, "its name was not found");
    if (result == MOSQ_ERR_KEEPALIVE)
        return dial_fail(dial, "it does not answer");
    return result == MOSQ_ERR_SUCCESS || dial_fail(dial, "%s", mosquitto_strerror(result));
}

/* The log is the only place where libmosquitto says what was wrong with a certificate. */
static void on_log(struct mosquitto *client, void *dial, int level, const char *text)
{
    (void)client;
    if (level == MOSQ_LOG_ERR)
        dial_fail(dial, "%s", text);
}

/* A fault leaves the path out, in case the password itself was put in its place. */
static bool set_password(struct dial *dial)
{
    const struct mqtt_config *config = dial->config;
    struct mistakes unused = {0};
    char *password = NULL;
    int error =
        config->password_file ? text_file_read(config->password_file, &password, &unused) : 0;

    mistakes_clear(&unused);
    /* The path is not quoted: it may be the password, put in the wrong key. */
    if (error)
        return dial_fail(dial, "cannot read password_file: %s", strerror(-error));
    if (password)
        password[strcspn(password, "\n")] = '\0';
    int result = mosquitto_username_pw_set(dial->client, config->username, password);
    free(password);
    return dial_check(dial, result);
}

static bool set_authority(struct dial *dial)
{
    const char *path = dial->config->ca_file;

    if (path && access(path, R_OK) < 0)
        return dial_fail(dial, "cannot read ca_file %s: %s", path, strerror(errno));
    return !path || dial_check(dial, mosquitto_tls_set(dial->client, path, NULL, NULL, NULL, NULL));
}

static bool set_will(struct dial *dial)
{
    return !dial->will_topic ||
           dial_check(dial, mosquitto_will_set(dial->client, dial->will_topic, strlen("false"),
                                               "false", 1, true));
}

bool dial_prepare(struct dial *dial)
{
    *dial->fault = '\0';
    /* A clean session, so that the broker keeps no price for a store that is away. */
    dial->client = mosquitto_new(dial->client_id, true, dial);
    if (!dial->client)
        return dial_fail(dial, "%s", strerror(errno));
    mosquitto_log_callback_set(dial->client, on_log);
    mosquitto_int_option(dial->client, MOSQ_OPT_TCP_NODELAY, true);
    mosquitto_int_option(dial->client, MOSQ_OPT_PROTOCOL_VERSION,
                         dial->old_protocol ? MQTT_PROTOCOL_V311 : MQTT_PROTOCOL_V5);
    return set_password(dial) && set_authority(dial) && set_will(dial);
}

bool dial_connect(struct dial *dial)
{
    mosquitto_property *limit = NULL;

    if (!dial_prepare(dial))
        return false;
    if (!dial->old_protocol &&
        !dial_check(dial, mosquitto_property_add_int32(&limit, MQTT_PROP_MAXIMUM_PACKET_SIZE,
                                                       MAX_PACKET_SIZE)))
        return false;
    bool ok =
        dial_check(dial, mosquitto_connect_bind_v5(dial->client, dial->config->host,
                                                   dial->config->port, KEEPALIVE_S, NULL, limit));
    mosquitto_property_free_all(&limit);
    return ok;
}

void dial_clear(struct dial *dial)
{
    mosquitto_destroy(dial->client);
    dial->client = NULL;
}
