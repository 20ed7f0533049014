#include "clients/c/deadline.h"

#include <errno.h>
#include <poll.h>
#include <time.h>

instant deadline_in(int milliseconds)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return milliseconds < 0 ? NEVER
                            : now.tv_sec * SECOND + now.tv_nsec + milliseconds * MILLISECOND;
}

int deadline_wait(instant deadline, int fd, short events)
{
    for (;;) {
        duration left = deadline - deadline_in(0);
        struct timespec wait = {MAX(left, 0) / SECOND, MAX(left, 0) % SECOND};
        struct pollfd watched = {.fd = fd, .events = events};
        int ready = ppoll(&watched, 1, deadline == NEVER ? NULL : &wait, NULL);
        if (ready >= 0)
            return ready ? 0 : -ETIMEDOUT;
        if (errno != EINTR)
            return -errno;
    }
}
