/* Keeps the sockets for JSON lines as the configuration wants them. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/connection.h"
#include "daemon/api/inherited.h"
#include "daemon/api/listener.h"
#include "daemon/api/transport.h"
#include "daemon/loop/log.h"

struct sockets {
    struct crowd crowd;
    struct list doors;
    bool adopted;
};

struct door {
    struct list link;
    struct sockets *sockets;
    struct listener *listener;
    bool adopted; /* from systemd, at a place that the configuration does not name */
    char lane[];  /* empty unless it is for one display */
};

/* One that the configuration asks for. */
struct place {
    const char *path, *lane;
    const union address *address;
};

static bool place_at(const struct config *config, size_t index, struct place *out)
{
    *out = (struct place){.lane = "", .address = &config->tcp};
    if (index == 0)
        out->path = config->socket;
    if (index >= 2) {
        out->path = config->displays[index - 2].socket;
        out->lane = config->displays[index - 2].name;
    }
    return out->path || (index == 1 && config->tcp.any.sa_family != AF_UNSPEC);
}

static size_t place_count(const struct config *config)
{
    return 2 + config->display_count;
}

static bool door_is_at(const struct door *door, const struct place *place)
{
    return strcmp(door->lane, place->lane) == 0 &&
           listener_is_at(door->listener, place->path, place->address);
}

static void on_accepted(void *context, int fd, const union address *peer)
{
    struct door *door = context;
    connection_open(&door->sockets->crowd, fd,
                    &(struct origin){*peer, *door->lane ? door->lane : NULL});
}

static void close_door(struct door *door)
{
    list_remove(&door->link);
    listener_close(door->listener);
    free(door);
}

/* At `place`, or else on the inherited `fd`. */
static int open_door(struct sockets *sockets, const struct place *place, int fd, struct door **out)
{
    const char *lane = place ? place->lane : "";
    struct door *door = calloc(1, sizeof *door + strlen(lane) + 1);
    if (!door) {
        log_line(LOG_ERR, "cannot listen: %s", strerror(ENOMEM));
        return -ENOMEM;
    }
    door->sockets = sockets;
    door->adopted = !place;
    memcpy(door->lane, lane, strlen(lane) + 1);

    int error = place
                    ? listener_open(place->path, place->address, on_accepted, door, &door->listener)
                    : listener_adopt(fd, on_accepted, door, &door->listener);
    if (error) {
        free(door);
        return error;
    }
    list_append(&sockets->doors, &door->link);
    *out = door;
    return 0;
}

static bool is_wanted(const struct door *door, const struct config *config)
{
    struct place place;

    for (size_t i = 0; i < place_count(config); i++)
        if (place_at(config, i, &place) && door_is_at(door, &place))
            return true;
    return door->adopted;
}

static int provide(struct sockets *sockets, const struct place *place, const struct config *config)
{
    struct door *door = NULL;

    list_each (link, &sockets->doors)
        if (door_is_at(CONTAINER_OF(link, struct door, link), place))
            door = CONTAINER_OF(link, struct door, link);
    int error = door ? 0 : open_door(sockets, place, UNSET, &door);
    return error ? error : listener_set_rights(door->listener, config);
}

static bool is_named(int fd, const struct config *config)
{
    struct place place;

    for (size_t i = 0; i < place_count(config); i++)
        if (place_at(config, i, &place) && inherited_find(place.path, place.address) == fd)
            return true;
    for (size_t i = 0; i < config->display_count; i++)
        if (inherited_find(NULL, &config->displays[i].emulate_address) == fd)
            return true;
    return inherited_find(NULL, &config->http) == fd;
}

/* Whatever else the socket unit listens on is meant for tills too. */
static int adopt_the_rest(struct sockets *sockets, const struct config *config)
{
    struct door *door;
    int error = 0;

    for (int i = 0; !error && !sockets->adopted && i < inherited_count(); i++)
        if (inherited_fd(i) != UNSET && !is_named(inherited_fd(i), config))
            error = open_door(sockets, NULL, inherited_fd(i), &door);
    sockets->adopted = true;
    return error;
}

static int configure(void *self, const struct config *config)
{
    struct sockets *sockets = self;
    struct place place;
    int error = 0;

    list_each (link, &sockets->doors)
        if (!is_wanted(CONTAINER_OF(link, struct door, link), config))
            close_door(CONTAINER_OF(link, struct door, link));
    for (size_t i = 0; !error && i < place_count(config); i++)
        if (place_at(config, i, &place))
            error = provide(sockets, &place, config);
    return error ? error : adopt_the_rest(sockets, config);
}

static void serve(void *self)
{
    struct sockets *sockets = self;

    list_each (link, &sockets->doors)
        listener_start(CONTAINER_OF(link, struct door, link)->listener);
    crowd_review(&sockets->crowd);
}

static void *create(struct api *api)
{
    struct sockets *sockets = calloc(1, sizeof *sockets);
    if (!sockets)
        return NULL;
    crowd_init(&sockets->crowd, api);
    list_init(&sockets->doors);
    return sockets;
}

static void destroy(void *self)
{
    struct sockets *sockets = self;

    for (struct list *link; (link = list_shift(&sockets->doors));)
        close_door(CONTAINER_OF(link, struct door, link));
    crowd_dismiss(&sockets->crowd);
    free(sockets);
}

const struct transport socket_transport = {create, configure, serve, destroy};
