/* Keeps the emulated ports as the configuration wants them. */
#include "daemon/emulate/emulate.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/api/listener.h"
#include "daemon/emulate/feed.h"
#include "daemon/emulate/pty.h"
#include "daemon/loop/log.h"

struct emulation {
    struct api *api;
    struct list inlets;
};

/* A place where a till writes. It outlives a change of its lane or its dialect. */
struct inlet {
    struct list link;
    struct pty *pty; /* at most one of these two */
    struct listener *listener;
    struct feed *feed; /* NULL until it is served */
};

static bool inlet_is_for(const struct inlet *inlet, const struct display_config *lane)
{
    if (!lane->emulate)
        return false;
    if (lane->emulate_link)
        return inlet->pty && strcmp(pty_link(inlet->pty), lane->emulate_link) == 0;
    return inlet->listener && listener_is_at(inlet->listener, NULL, &lane->emulate_address);
}

static const struct display_config *find_lane(const struct inlet *inlet,
                                              const struct config *config)
{
    for (size_t i = 0; i < config->display_count; i++)
        if (inlet_is_for(inlet, &config->displays[i]))
            return &config->displays[i];
    return NULL;
}

static struct inlet *find_inlet(struct emulation *emulation, const struct display_config *lane)
{
    list_each (link, &emulation->inlets)
        if (inlet_is_for(CONTAINER_OF(link, struct inlet, link), lane))
            return CONTAINER_OF(link, struct inlet, link);
    return NULL;
}

static void on_accepted(void *context, int fd, const union address *peer)
{
    struct inlet *inlet = context;

    if (inlet->feed)
        feed_attach(inlet->feed, fd, peer);
    else
        close(fd);
}

static void inlet_close(struct inlet *inlet)
{
    list_remove(&inlet->link);
    feed_free(inlet->feed);
    listener_close(inlet->listener);
    pty_close(inlet->pty);
    free(inlet);
}

static int report(const struct display_config *lane, int error)
{
    log_line(LOG_ERR, "%s: emulate_port: %s", lane->name, strerror(-error));
    return error;
}

static int inlet_open(struct emulation *emulation, const struct display_config *lane,
                      struct inlet **out)
{
    struct inlet *inlet = calloc(1, sizeof *inlet);
    if (!inlet)
        return report(lane, -ENOMEM);

    int error = lane->emulate_link ? pty_open(lane->emulate_link, &inlet->pty)
                                   : listener_open(NULL, &lane->emulate_address, on_accepted, inlet,
                                                   &inlet->listener);
    if (error) {
        free(inlet);
        return error;
    }
    list_append(&emulation->inlets, &inlet->link);
    *out = inlet;
    return 0;
}

static int provide(struct emulation *emulation, const struct display_config *lane,
                   const struct config *config)
{
    struct inlet *inlet = find_inlet(emulation, lane);
    int error = inlet ? 0 : inlet_open(emulation, lane, &inlet);

    return error || !inlet->pty ? error : pty_set_rights(inlet->pty, config);
}

/* A listener may be in the way of its successor, so it goes now. A pty cannot be given back to its
 * till, so it stays until the reload is certain. */
static int configure(void *self, const struct config *config)
{
    struct emulation *emulation = self;
    int error = 0;

    list_each (link, &emulation->inlets) {
        struct inlet *inlet = CONTAINER_OF(link, struct inlet, link);
        if (!find_lane(inlet, config)) {
            listener_close(inlet->listener);
            inlet->listener = NULL;
        }
    }
    for (size_t i = 0; !error && i < config->display_count; i++)
        if (config->displays[i].emulate)
            error = provide(emulation, &config->displays[i], config);
    return error;
}

static void renew_feed(struct inlet *inlet, struct api *api, const struct display_config *lane)
{
    feed_free(inlet->feed);
    inlet->feed = feed_new(api, lane);
    if (!inlet->feed) {
        report(lane, -ENOMEM);
    } else if (inlet->listener) {
        listener_start(inlet->listener);
    } else {
        int fd = pty_tap(inlet->pty);
        if (fd < 0)
            report(lane, fd);
        else
            feed_attach(inlet->feed, fd, &(union address){0});
    }
}

static void serve(void *self)
{
    struct emulation *emulation = self;

    list_each (link, &emulation->inlets) {
        struct inlet *inlet = CONTAINER_OF(link, struct inlet, link);
        const struct display_config *lane = find_lane(inlet, emulation->api->config);
        if (!lane) {
            inlet_close(inlet);
            continue;
        }
        if (!inlet->feed || !feed_suits(inlet->feed, lane))
            renew_feed(inlet, emulation->api, lane);
        if (inlet->feed)
            feed_review(inlet->feed);
    }
}

static void *create(struct api *api)
{
    struct emulation *emulation = malloc(sizeof *emulation);
    if (!emulation)
        return NULL;
    emulation->api = api;
    list_init(&emulation->inlets);
    return emulation;
}

static void destroy(void *self)
{
    struct emulation *emulation = self;

    for (struct list *link; (link = list_shift(&emulation->inlets));)
        inlet_close(CONTAINER_OF(link, struct inlet, link));
    free(emulation);
}

const struct transport emulate_transport = {create, configure, serve, destroy};
