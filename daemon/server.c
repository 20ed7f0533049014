#include "daemon/server.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/api/api.h"
#include "daemon/api/transport.h"
#include "daemon/clock_watch.h"
#include "daemon/display/log_mistakes.h"
#include "daemon/emulate/emulate.h"
#include "daemon/hotplug.h"
#include "daemon/http/http.h"
#include "daemon/loop/log.h"
#include "daemon/service.h"

/* The first client should not be told that a display is offline when it is only being opened. */
#define TIME_TO_SETTLE SECOND
#define TIME_TO_STOP (1400 * MILLISECOND)
#define LOOK_AGAIN (2 * MILLISECOND)

static const struct transport *const transports[] = {
    &socket_transport,
    &emulate_transport,
    &http_transport,
};

static const int signal_numbers[] = {SIGHUP, SIGTERM, SIGINT};

/* The file is read in a thread, since it may name a group or lie on a slow disk. */
struct reload {
    bool running, again;
    struct config *config;
    struct mistakes mistakes;
};

struct server {
    enum { STARTING, SERVING, STOPPING } phase;
    instant phase_ends;
    struct timer *timer;
    struct trap *traps[ARRAY_SIZE(signal_numbers)];

    const char *path;
    struct config *config;
    struct reload reload;

    struct api *api;
    void *transports[ARRAY_SIZE(transports)];
    struct service *service;
    struct hotplug *hotplug;
    struct clock_watch *clock_watch;
};

static int configure_transports(struct server *server, const struct config *config)
{
    int error = 0;

    for (size_t i = 0; !error && i < ARRAY_SIZE(transports); i++)
        error = transports[i]->configure(server->transports[i], config);
    return error;
}

/* The sockets come first: if they are another daemon's, so are the displays and the files. */
static int configure(struct server *server, const struct config *config)
{
    int error = configure_transports(server, config);

    if (!error && (error = api_configure(server->api, config)) < 0)
        log_line(LOG_ERR, "cannot set up the displays: %s", strerror(-error));
    return error;
}

static void serve(struct server *server)
{
    server->phase = SERVING;
    for (size_t i = 0; i < ARRAY_SIZE(transports); i++)
        transports[i]->serve(server->transports[i]);
    service_ready(server->service);
}

/* Reloading */

static bool same_path(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool take_config(struct server *server, struct config *config)
{
    if (configure(server, config) < 0) {
        configure_transports(server, server->config);
        config_free(config);
        return false;
    }
    if (!same_path(config->state_dir, server->config->state_dir))
        log_line(LOG_WARNING, "%s: state_dir changes only with a restart", server->path);
    config_free(server->config);
    server->config = config;
    return true;
}

static void finish_reload(struct server *server, struct config *config)
{
    log_mistakes(&server->reload.mistakes);
    tzset();
    if (config && take_config(server, config))
        log_line(LOG_INFO, "%s: reloaded", server->path);
    else
        log_line(LOG_ERR, "%s: not reloaded; the old configuration stays in force", server->path);
    serve(server);
}

static void read_config(void *context)
{
    struct server *server = context;
    config_load(server->path, 0, &server->reload.config, &server->reload.mistakes);
}

static void reload(void *context);

static void on_config_read(void *context)
{
    struct server *server = context;
    bool again = server->reload.again;

    if (server->phase == STOPPING)
        config_free(server->reload.config);
    else
        finish_reload(server, server->reload.config);
    mistakes_clear(&server->reload.mistakes);
    server->reload = (struct reload){0};
    if (again)
        reload(server);
}

static void reload(void *context)
{
    struct server *server = context;

    if (!server->path) {
        log_line(LOG_NOTICE, "there is no configuration file to reload");
    } else if (server->reload.running) {
        server->reload.again = true;
    } else if (server->phase != STOPPING) {
        service_reloading();
        server->reload.running = true;
        if (offload(read_config, on_config_read, server) < 0)
            on_config_read(server);
    }
}

/* Starting and stopping */

static void on_timer(void *context)
{
    struct server *server = context;
    const struct shop *shop = &server->api->shop;
    bool late = loop_now() >= server->phase_ends;

    if (server->phase == STARTING && (late || shop_is_known(shop))) {
        serve(server);
        log_line(LOG_INFO, "poled %s is listening on %s", POLED_VERSION, server->config->socket);
    } else if (server->phase == STOPPING && (late || shop->host.retiring + offload_count() == 0)) {
        loop_stop();
    } else if (server->phase != SERVING) {
        timer_set(server->timer, loop_now() + LOOK_AGAIN);
    }
}

static void enter(struct server *server, int phase, duration longest)
{
    server->phase = phase;
    server->phase_ends = loop_now() + longest;
    timer_set(server->timer, loop_now());
}

static void close_parts(struct server *server)
{
    service_free(server->service);
    hotplug_free(server->hotplug);
    clock_watch_free(server->clock_watch);
    for (size_t i = 0; i < ARRAY_SIZE(transports); i++)
        if (server->transports[i])
            transports[i]->destroy(server->transports[i]);
    api_close(server->api);
}

static void stop(void *context)
{
    struct server *server = context;

    if (server->phase == STOPPING)
        return;
    enter(server, STOPPING, TIME_TO_STOP);
    close_parts(server);
}

static bool create_parts(struct server *server)
{
    for (size_t i = 0; i < ARRAY_SIZE(signal_numbers); i++) {
        server->traps[i] =
            trap_new(signal_numbers[i], signal_numbers[i] == SIGHUP ? reload : stop, server);
        if (!server->traps[i])
            return false;
    }
    for (size_t i = 0; i < ARRAY_SIZE(transports); i++)
        if (!(server->transports[i] = transports[i]->create(server->api)))
            return false;
    server->service = service_new(&server->api->shop);
    return server->service != NULL;
}

static bool start(struct server *server)
{
    enter(server, STARTING, TIME_TO_SETTLE);
    if (!create_parts(server)) {
        log_line(LOG_ERR, "cannot start: out of memory or descriptors");
        return false;
    }
    if (configure(server, server->config) < 0)
        return false;
    server->hotplug = hotplug_new(&server->api->shop);
    server->clock_watch = clock_watch_new(&server->api->shop);
    return true;
}

static void destroy(struct server *server)
{
    for (size_t i = 0; i < ARRAY_SIZE(signal_numbers); i++)
        trap_free(server->traps[i]);
    timer_free(server->timer);
    api_free(server->api);
    config_free(server->config);
    loop_close();
}

int server_run(struct config *config, const char *path)
{
    struct server server = {.config = config, .path = path};
    int error = loop_init(), status = EXIT_FAILURE;

    if (error) {
        log_line(LOG_ERR, "cannot start: %s", strerror(-error));
        config_free(config);
        return status;
    }
    server.timer = timer_new(on_timer, &server);
    server.api = api_new();
    if (!server.timer || !server.api) {
        log_line(LOG_ERR, "cannot start: %s", strerror(ENOMEM));
    } else {
        if (start(&server))
            status = EXIT_SUCCESS;
        else
            stop(&server);
        loop_run();
    }
    /* A thread that is stuck on a port or a disk still uses what it was given, and only the end of
     * the process interrupts it. */
    if (offload_count() > 0)
        _exit(status);
    destroy(&server);
    return status;
}
