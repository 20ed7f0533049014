#include "clients/c/client.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clients/c/resend.h"

#define OUT_OF_MEMORY "out of memory"

static const char *const codes[] = {
    [-POLED_UNREACHABLE] = "unreachable",
    [-POLED_UNCONFIRMED] = "unconfirmed",
    [-POLED_INVALID] = "invalid",
    [-POLED_NO_MEMORY] = "no_memory",
};

struct poled *poled_new(const char *address)
{
    struct poled *client = calloc(1, sizeof *client);
    if (!client)
        return NULL;
    client->timeout_ms = POLED_DEFAULT_TIMEOUT_MS;
    client->requests = client->events = CHANNEL_CLOSED;
    dialer_init(&client->dialer, address);
    if (poled_set_token(client, secure_getenv("POLED_TOKEN")) != POLED_NO_MEMORY)
        return client;
    poled_free(client);
    return NULL;
}

void poled_free(struct poled *client)
{
    if (!client)
        return;
    resend_stop(client->resend);
    client_reset(client);
    channel_close(&client->requests);
    channel_close(&client->events);
    dialer_clear(&client->dialer);
    free(client->sign_in);
    free(client->display);
    free(client);
}

void poled_set_timeout(struct poled *client, int milliseconds)
{
    if (!client)
        return;
    resend_lock(client->resend);
    client->timeout_ms = MAX(milliseconds, 1);
    resend_unlock(client->resend);
}

enum poled_result poled_set_resend(struct poled *client, int on)
{
    if (!client)
        return POLED_NO_MEMORY;
    client_reset(client);
    if (!on) {
        resend_stop(client->resend);
        client->resend = NULL;
    } else if (!client->resend && !(client->resend = resend_start(client))) {
        return client_fail_memory(client);
    }
    return POLED_OK;
}

/* Takes `value`, which is NULL if packing it ended in `error`. */
static enum poled_result store_json(struct poled *client, char **setting, json_t *value,
                                    const json_error_t *error)
{
    if (!value)
        return client_fail_json(client, error);
    char *text = json_is_null(value) ? NULL : json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY);
    bool failed = !text && !json_is_null(value);
    json_decref(value);
    if (failed)
        return client_fail_memory(client);
    free(*setting);
    *setting = text;
    client_reset(client);
    return POLED_OK;
}

enum poled_result poled_set_token(struct poled *client, const char *token)
{
    if (!client)
        return POLED_NO_MEMORY;
    json_error_t error = {0};
    json_t *message = token && *token ? json_pack_ex(&error, 0, "{ss ss sb}", "type", "auth",
                                                     "token", token, "required", true)
                                      : json_null();
    resend_lock(client->resend);
    resend_forget(client->resend); /* another token may mean another lane */
    channel_close(&client->requests);
    channel_close(&client->events);
    enum poled_result result = store_json(client, &client->sign_in, message, &error);
    resend_unlock(client->resend);
    return result;
}

/* One name stays a string, so that the daemon does not take it for a message to many. */
static json_t *names_split(const char *names, json_error_t *error)
{
    if (!strchr(names, ','))
        return json_pack_ex(error, 0, "s", names);
    json_t *list = json_pack_ex(error, 0, "[]");
    while (list && *(names += strspn(names, ", "))) {
        size_t length = strcspn(names, ", ");
        if (json_array_append_new(list, json_pack_ex(error, 0, "s%", names, length))) {
            json_decref(list);
            return NULL;
        }
        names += length;
    }
    return list;
}

enum poled_result poled_set_display(struct poled *client, const char *display)
{
    if (!client)
        return POLED_NO_MEMORY;
    json_error_t error = {0};
    json_t *names = display ? names_split(display, &error) : json_null();
    channel_close(&client->events);
    return store_json(client, &client->display, names, &error);
}

const char *poled_reply(const struct poled *client)
{
    return client ? client->reply_line : NULL;
}

const char *poled_error_code(const struct poled *client)
{
    return !client ? codes[-POLED_NO_MEMORY] : client->error_code ? client->error_code : "";
}

const char *poled_error_message(const struct poled *client)
{
    return !client ? OUT_OF_MEMORY : client->error_message ? client->error_message : "";
}

void client_reset(struct poled *client)
{
    free(client->reply_line);
    json_decref(client->reply);
    client->reply_line = NULL;
    client->reply = NULL;
    client->error_code = client->error_message = NULL;
}

enum poled_result client_fail(struct poled *client, enum poled_result result, const char *format,
                              ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(client->own_message, sizeof client->own_message, format, arguments);
    va_end(arguments);
    client_reset(client);
    client->error_code = codes[-result];
    client->error_message = client->own_message;
    return result;
}

enum poled_result client_fail_io(struct poled *client, enum poled_result result, int error)
{
    const char *address = client->dialer.address;
    if (error == -EPROTO)
        return client_fail(client, result,
                           "%s does not answer as poled does (is it the HTTP port?)", address);
    if (error == -ECONNRESET || error == -EPIPE)
        return client_fail(client, result, "lost the connection to poled at %s%s", address,
                           dialer_is_tcp(&client->dialer) ? " (or is that its HTTP port?)" : "");
    if (error == -ETIMEDOUT && result == POLED_UNCONFIRMED)
        return client_fail(client, result, "no reply from poled at %s within %d ms", address,
                           client->timeout_ms);
    return client_fail(client, result, "cannot reach poled at %s: %s", address,
                       dialer_explain(&client->dialer, error));
}

enum poled_result client_fail_memory(struct poled *client)
{
    return client_fail(client, POLED_NO_MEMORY, OUT_OF_MEMORY);
}

enum poled_result client_fail_json(struct poled *client, const json_error_t *error)
{
    if (json_error_code(error) == json_error_invalid_utf8)
        return client_fail(client, POLED_INVALID, "a text is not UTF-8");
    if (json_error_code(error) == json_error_null_value)
        return client_fail(client, POLED_INVALID, "a required text is NULL");
    return client_fail_memory(client);
}
