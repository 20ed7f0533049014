#include "daemon/http/hangups.h"

#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

/* A client that has only finished sending still reads its answer. */
enum { LINGER_SECONDS = 2, EVENTS_AT_ONCE = 64 };

struct hangups {
    int epoll;
    struct watch *watch;
    struct deferred *wake;
};

static void on_ready(void *context, unsigned ready)
{
    struct hangups *hangups = context;
    struct epoll_event events[EVENTS_AT_ONCE];
    int count = epoll_wait(hangups->epoll, events, EVENTS_AT_ONCE, 0);

    (void)ready;
    for (int i = 0; i < count; i++)
        MHD_set_connection_option(events[i].data.ptr, MHD_CONNECTION_OPTION_TIMEOUT,
                                  (unsigned)LINGER_SECONDS);
    defer(hangups->wake);
}

void hangups_watch(struct hangups *hangups, struct MHD_Connection *connection, int fd)
{
    /* If this fails, the long timeout is still there. */
    epoll_ctl(hangups->epoll, EPOLL_CTL_ADD, fd,
              &(struct epoll_event){EPOLLRDHUP | EPOLLONESHOT, {.ptr = connection}});
}

struct hangups *hangups_new(struct deferred *wake)
{
    struct hangups *hangups = malloc(sizeof *hangups);
    if (!hangups)
        return NULL;
    *hangups = (struct hangups){.epoll = epoll_create1(EPOLL_CLOEXEC), .wake = wake};
    if (hangups->epoll >= 0)
        hangups->watch = watch_new(hangups->epoll, on_ready, hangups);
    if (!hangups->watch) {
        hangups_free(hangups);
        return NULL;
    }
    watch_set(hangups->watch, WATCH_READ);
    return hangups;
}

void hangups_free(struct hangups *hangups)
{
    if (!hangups)
        return;
    watch_free(hangups->watch);
    if (hangups->epoll >= 0)
        close(hangups->epoll);
    free(hangups);
}
