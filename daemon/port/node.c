/* From a device's name to the node in /dev that it means just now. */
#include <errno.h>
#include <linux/major.h>
#include <stdio.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "daemon/port/kind.h"
#include "daemon/port/usb.h"

enum { MAX_LINKS = 40 };

static int64_t nanoseconds(struct timespec time)
{
    return time.tv_sec * SECOND + time.tv_nsec;
}

bool node_is_pty(const struct stat *status)
{
    return major(status->st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(status->st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/* A node has no birth time, but its three times start equal and different things move each. */
int64_t node_made(const struct stat *status)
{
    int64_t used = MIN(nanoseconds(status->st_atim), nanoseconds(status->st_mtim));
    int64_t changed = nanoseconds(status->st_ctim);

    /* Once it has been both read and written, only the time of the last chmod is left. socat, for
     * one, sets the mode just after it has made its link. */
    return used <= changed ? used : changed - SECOND;
}

/* Replaces `path` with where its links end, and returns when the last of them was made. Returns
 * NEVER if it is no link. */
static int64_t follow_links(char path[DEVICE_NAME_SIZE])
{
    int64_t made = NEVER;
    struct stat link;

    for (int i = 0; i < MAX_LINKS && lstat(path, &link) == 0 && S_ISLNK(link.st_mode); i++) {
        char target[DEVICE_NAME_SIZE];
        ssize_t size = readlink(path, target, sizeof target);
        size_t folder = size > 0 && target[0] != '/' ? (size_t)(basename(path) - path) : 0;
        if (size <= 0 || folder + size >= DEVICE_NAME_SIZE)
            return NEVER;
        memcpy(path + folder, target, size);
        path[folder + size] = '\0';
        /* Some file systems keep whole seconds. */
        made = nanoseconds(link.st_mtim) + (link.st_mtim.tv_nsec == 0 ? SECOND : 0);
    }
    return made;
}

/* Every set of ptys counts from 0, while any other device may have several nodes. */
static uint64_t identity_of(const struct stat *status)
{
    if (!S_ISCHR(status->st_mode))
        return 0;
    return node_is_pty(status) ? (uint64_t)status->st_dev << 32 | status->st_rdev : status->st_rdev;
}

int node_find(const struct device *device, struct usb_history *history, struct node *out,
              struct fault *fault)
{
    struct stat status;

    *out = (struct node){0};
    if (device->kind == DEVICE_TCP || device->kind == DEVICE_SIM)
        return 0;
    if (device->kind != DEVICE_USB)
        memcpy(out->path, device->place, sizeof out->path);
    else if (usb_find(device, history, out, fault) < 0)
        return -ENODEV;

    int64_t linked = follow_links(out->path);
    if (stat(out->path, &status) < 0) {
        /* Opening explains the others, for which it may have to look up a user. */
        if (errno != ENOENT)
            return 0;
        fault_explain_open(device, out->path, -ENOENT, fault);
        return -ENOENT;
    }
    /* Linux gives a closed pty's number to the next, which may be anybody's terminal. */
    if (node_is_pty(&status) && linked < node_made(&status)) {
        fault_set(fault, FAULT_MISSING, device,
                  "a stale link: it is older than the pty that it leads to (start the program that "
                  "makes the link, or make it again)");
        return -ESTALE;
    }
    out->identity = identity_of(&status);
    out->changed = nanoseconds(status.st_ctim);
    return 0;
}

bool node_exists(const struct node *node)
{
    struct stat status;

    return node->identity && stat(node->path, &status) == 0 &&
           identity_of(&status) == node->identity && nanoseconds(status.st_ctim) == node->changed;
}

int port_check_node(const struct port *port)
{
    struct stat status;

    if (fstat(port->fd, &status) < 0)
        return -errno;
    return identity_of(&status) == port->identity ? 0 : -ENODEV;
}
