/* The connection to the broker, on the loop. It is made again whenever it is lost. */
#pragma once

#include "clients/mqtt/dial.h"

struct broker_handlers {
    /* The time to subscribe. */
    void (*connected)(void *context);
    /* The retained messages of those subscriptions have all arrived. */
    void (*settled)(void *context);
    void (*received)(void *context, const struct mosquitto_message *message);
    /* After each failed attempt too. */
    void (*lost)(void *context, const char *why);
};

struct broker;

/* What `dial` points to must outlive the broker. NULL when out of memory. */
struct broker *broker_new(struct dial dial, const struct broker_handlers *handlers, void *context);

/* Only while nothing is offloaded. */
void broker_free(struct broker *broker);

/* Harmless when it has been started. */
void broker_start(struct broker *broker);

/* Waits up to a second for what was published to arrive, and leaves for good. */
void broker_stop(struct broker *broker);

/* `options` are MQTT 5's, and do nothing with an older broker. */
void broker_subscribe(struct broker *broker, const char *topic, int options);

/* Nothing is kept for later: with no connection this does nothing. */
void broker_publish(struct broker *broker, const char *topic, const char *text, bool retain);

/* Ends this connection soon, so that the next starts afresh. */
void broker_give_up(struct broker *broker, const char *why);
