/* Keeps the HTTP port as the configuration wants it. */
#include "daemon/http/http.h"

#include <errno.h>
#include <stdlib.h>

#include "daemon/api/listener.h"
#include "daemon/display/log_mistakes.h"
#include "daemon/http/peer.h"
#include "daemon/loop/log.h"

void http_check(const struct config *config, const char *path, struct mistakes *mistakes)
{
    struct certificate certificate;

    (void)path;
    if (config->http.any.sa_family != AF_UNSPEC &&
        certificate_load(config, &certificate, mistakes) == 0)
        certificate_clear(&certificate);
}

static void on_accepted(void *context, int fd, const union address *peer)
{
    struct site *site = context;
    engine_admit(site->engine, fd, peer);
}

static void close_listener(struct site *site)
{
    listener_close(site->listener);
    site->listener = NULL;
}

static void close_engines(struct site *site)
{
    site->engine = NULL;
    for (struct list *link; (link = list_shift(&site->engines));)
        engine_free(CONTAINER_OF(link, struct engine, link));
}

static int provide_listener(struct site *site, const union address *address)
{
    if (site->listener && listener_is_at(site->listener, NULL, address))
        return 0;
    close_listener(site);
    return listener_open(NULL, address, on_accepted, site, &site->listener);
}

/* Takes over `certificate`. Clients stay connected, unless HTTPS is being turned on or off. */
static int replace_engine(struct site *site, struct certificate *certificate)
{
    if (site->engine && !site->engine->certificate.chain != !certificate->chain)
        close_engines(site);

    struct engine *engine = engine_new(site, certificate);
    if (!engine) {
        log_line(LOG_ERR, "cannot serve HTTP: out of memory or descriptors");
        return -ENOMEM;
    }
    if (site->engine)
        engine_wake(site->engine);
    site->engine = engine;
    return 0;
}

static int provide_engine(struct site *site, const struct config *config)
{
    struct mistakes mistakes = {0};
    struct certificate certificate;
    int error = certificate_load(config, &certificate, &mistakes);

    log_mistakes(&mistakes);
    mistakes_clear(&mistakes);
    if (error)
        return error;
    if (!site->engine || !certificate_equal(&site->engine->certificate, &certificate))
        return replace_engine(site, &certificate);
    certificate_clear(&certificate);
    return 0;
}

static int configure(void *self, const struct config *config)
{
    struct site *site = self;

    if (config->http.any.sa_family == AF_UNSPEC) {
        close_listener(site);
        close_engines(site);
        return 0;
    }
    int error = provide_listener(site, &config->http);
    if (!error)
        error = provide_engine(site, config);
    if (!site->engine)
        close_listener(site);
    return error;
}

static void serve(void *self)
{
    struct site *site = self;

    if (site->listener)
        listener_start(site->listener);
}

static void destroy(void *self)
{
    struct site *site = self;

    close_listener(site);
    close_engines(site);
    timer_free(site->stranger_timer);
    free(site);
}

static void *create(struct api *api)
{
    struct site *site = malloc(sizeof *site);
    if (!site)
        return NULL;
    *site = (struct site){.api = api, .stranger_timer = timer_new(peer_expire_strangers, site)};
    list_init(&site->engines);
    crowd_init(&site->crowd, api);
    if (site->stranger_timer)
        return site;
    destroy(site);
    return NULL;
}

const struct transport http_transport = {create, configure, serve, destroy};
