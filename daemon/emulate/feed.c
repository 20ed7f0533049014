#include "daemon/emulate/feed.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/api/dispatch.h"
#include "daemon/emulate/shutter.h"
#include "daemon/emulate/transcript.h"
#include "daemon/loop/log.h"

/* A flood is read at 200 kB/s: faster than any serial line, and yet little work. */
#define BYTE_TIME (5 * MICROSECOND)
#define BURST (10 * MILLISECOND)

enum { READ_SIZE = 2048, READS_AT_PARTING = 8, BYTES_BETWEEN_ANSWERS = 256 };

struct feed {
    struct api *api;
    const struct dialect *dialect;
    struct size size;
    struct shutter shutter;
    struct timer *timer;

    int fd; /* or UNSET */
    struct watch *watch;
    instant next_read;
    struct session *session; /* of the last till, whose screen may be due after it has gone */
    bool complained;
    char lane[];
};

static const struct display_config *lane_config(const struct feed *feed)
{
    return shop_find(&feed->api->shop, feed->lane)->config;
}

static void show(void *context, const struct frame *glass)
{
    struct feed *feed = context;
    char *line = transcript_make(glass, sim_state(feed->shutter.sim)->blinking, lane_config(feed));

    if (line)
        dispatch_line(feed->session, (struct text){line, strlen(line)});
    else
        log_line(LOG_ERR, "%s: a screen from the till is lost: %s", feed->lane, strerror(ENOMEM));
    free(line);
}

static void detach(struct feed *feed)
{
    watch_free(feed->watch);
    if (feed->fd != UNSET)
        close(feed->fd);
    feed->watch = NULL;
    feed->fd = UNSET;
}

/* As on a wire, what the till does not listen to is lost. */
static void answer(struct feed *feed)
{
    uint8_t bytes[BYTES_BETWEEN_ANSWERS];
    size_t count = sim_take_answer(feed->shutter.sim, bytes, sizeof bytes);

    while (count > 0 && write(feed->fd, bytes, count) < 0 && errno == EINTR)
        continue;
}

/* Whether there was anything to read. */
static bool receive(struct feed *feed, instant now)
{
    uint8_t bytes[READ_SIZE];
    ssize_t count = feed->fd == UNSET ? 0 : read(feed->fd, bytes, sizeof bytes);

    if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
        detach(feed);
    for (ssize_t at = 0; at < count; at += BYTES_BETWEEN_ANSWERS) {
        shutter_feed(&feed->shutter, bytes + at, MIN(count - at, BYTES_BETWEEN_ANSWERS), now);
        answer(feed);
    }
    feed->next_read = MAX(feed->next_read, now - BURST) + MAX(count, 0) * BYTE_TIME;
    return count > 0;
}

/* Reading comes first even on the timer: bytes that poled was late for are not a pause. */
static void work(void *context)
{
    struct feed *feed = context;
    instant now = loop_now();

    if (now >= feed->next_read)
        receive(feed, now);
    bool resting = now < feed->next_read;
    if (feed->watch)
        watch_set(feed->watch, resting ? 0 : WATCH_READ);
    timer_set(feed->timer, resting ? feed->next_read : shutter_poll(&feed->shutter, now));
}

static void on_readable(void *context, unsigned events)
{
    (void)events;
    work(context);
}

/* Once for each configuration, since such a till tries again and again. */
static void complain(struct feed *feed, const union address *peer)
{
    char address[ADDRESS_TEXT_SIZE];

    address_format(peer, address);
    if (!feed->complained)
        log_line(LOG_WARNING,
                 "%s: emulate_port: turned away %s (it needs a [client] with this address in from, "
                 "this display in displays, and no token)",
                 feed->lane, address);
    feed->complained = true;
}

/* A till that connects for each message may be back before the last one has been read. */
static void replace_till(struct feed *feed, int fd, struct watch *watch, struct session *session)
{
    for (int i = 0; i < READS_AT_PARTING && receive(feed, loop_now()); i++)
        continue;
    detach(feed);
    session_free(feed->session);
    session->outbox.muted = true;
    feed->session = session;
    feed->fd = fd;
    feed->watch = watch;
    work(feed);
}

void feed_attach(struct feed *feed, int fd, const union address *peer)
{
    struct session *session = session_new(feed->api, &(struct origin){*peer, feed->lane}, NULL);
    struct watch *watch = watch_new(fd, on_readable, feed);

    if (!session || !watch) {
        log_line(LOG_ERR, "%s: emulate_port: %s", feed->lane, strerror(ENOMEM));
    } else if (session_reach(session)->count == 0) {
        complain(feed, peer);
    } else {
        replace_till(feed, fd, watch, session);
        return;
    }
    session_free(session);
    watch_free(watch);
    close(fd);
}

void feed_review(struct feed *feed)
{
    feed->complained = false;
    feed->shutter.decimals = lane_config(feed)->money.decimals;
    if (feed->session && session_reach(feed->session)->count == 0)
        detach(feed);
}

/* That of the real display, if the dialect comes in it. */
static struct size emulated_size(const struct display_config *lane)
{
    for (const struct size *size = lane->emulate->sizes; size->cols; size++)
        if (size->cols == lane->panel.size.cols && size->rows == lane->panel.size.rows)
            return *size;
    return lane->emulate->sizes[0];
}

bool feed_suits(const struct feed *feed, const struct display_config *lane)
{
    struct size size = emulated_size(lane);

    return strcmp(feed->lane, lane->name) == 0 && feed->dialect == lane->emulate &&
           feed->size.cols == size.cols && feed->size.rows == size.rows;
}

struct feed *feed_new(struct api *api, const struct display_config *lane)
{
    struct size size = emulated_size(lane);
    struct sim_options options = {.cols = size.cols, .rows = size.rows};
    struct feed *feed = malloc(sizeof *feed + strlen(lane->name) + 1);

    if (!feed)
        return NULL;
    *feed = (struct feed){.api = api,
                          .dialect = lane->emulate,
                          .size = size,
                          .shutter = {.show = show, .context = feed},
                          .timer = timer_new(work, feed),
                          .fd = UNSET};
    memcpy(feed->lane, lane->name, strlen(lane->name) + 1);
    frame_blank(&feed->shutter.shown, size.cols, size.rows);
    if (feed->timer && sim_new(lane->emulate->name, &options, &feed->shutter.sim) == 0)
        return feed;
    feed_free(feed);
    return NULL;
}

void feed_free(struct feed *feed)
{
    if (!feed)
        return;
    detach(feed);
    timer_free(feed->timer);
    session_free(feed->session);
    sim_free(feed->shutter.sim);
    free(feed);
}
