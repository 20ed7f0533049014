#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "daemon/port/kind.h"

/* Twice what the display's controller takes for a character. It loses those that come sooner. */
#define BUS_GAP (200 * MICROSECOND)

static const struct port_kind *kind_of(const struct device *device)
{
    static const struct port_kind *const kinds[] = {
        [DEVICE_TTY] = &tty_port, [DEVICE_USB] = &tty_port, [DEVICE_TCP] = &tcp_port,
        [DEVICE_I2C] = &i2c_port, [DEVICE_SPI] = &spi_port, [DEVICE_SIM] = &simulated_port,
    };
    const struct port_kind *kind = kinds[device->kind];
    return kind == &tty_port && device->flow == FLOW_DTR_DSR ? &gated_tty_port : kind;
}

int port_open_at(const struct device *device, const struct node *node, const struct panel *panel,
                 struct port **out, struct fault *fault)
{
    *out = NULL;
    struct port *port = malloc(sizeof *port);
    if (!port) {
        fault_explain_open(device, "", -ENOMEM, fault);
        return -ENOMEM;
    }
    *port = (struct port){.kind = kind_of(device),
                          .device = *device,
                          .path = node->path,
                          .identity = node->identity,
                          .fd = UNSET};

    fault->message[0] = '\0';
    int error = port->kind->open(port, panel, fault);
    port->path = NULL;
    if (error < 0) {
        if (!fault->message[0])
            fault_explain_open(device, node->path, error, fault);
        port_close(port);
        return error;
    }
    *out = port;
    return 0;
}

int port_open(const struct device *device, const struct panel *panel, struct port **out,
              struct fault *fault)
{
    struct node node;
    int error = node_find(device, &(struct usb_history){0}, &node, fault);

    *out = NULL;
    return error < 0 ? error : port_open_at(device, &node, panel, out, fault);
}

void port_close(struct port *port)
{
    if (!port)
        return;
    if (port->kind->close)
        port->kind->close(port);
    if (port->fd != UNSET)
        close(port->fd);
    free(port);
}

int port_fd(const struct port *port)
{
    return port->kind->blocks ? UNSET : port->fd;
}

bool port_blocks(const struct port *port)
{
    return port->kind->blocks;
}

ssize_t port_write(struct port *port, const uint8_t *bytes, size_t size)
{
    return port->kind->write(port, bytes, size);
}

ssize_t port_read(struct port *port, uint8_t *out, size_t size)
{
    return size == 0 ? 0 : port->kind->read(port, out, size);
}

duration line_byte_time(const struct device *device)
{
    int bits = 1 + device->data_bits + (device->parity != 'N') + device->stop_bits;
    return bits * SECOND / device->baud;
}

duration port_byte_time(const struct port *port)
{
    return port->kind->blocks ? 0 : line_byte_time(&port->device);
}

size_t port_backlog(const struct port *port)
{
    int count = 0;
    if (port_fd(port) == UNSET || ioctl(port->fd, TIOCOUTQ, &count) < 0)
        return 0;
    /* A socket that was reset still counts its bytes, which would read as a stall. */
    return count > 0 && !port_hung_up(port) ? count : 0;
}

void port_discard(struct port *port)
{
    if (port->kind->discard)
        port->kind->discard(port);
}

void port_resume(struct port *port)
{
    if (port->kind->resume)
        port->kind->resume(port);
}

bool port_is_gone(const struct port *port)
{
    struct stat status;
    /* A bus never hangs up, but the kernel deletes its node. */
    if (device_is_bus(&port->device))
        return fstat(port->fd, &status) < 0 || status.st_nlink == 0;
    return port->identity && port_hung_up(port);
}

int port_signal(struct port *port, enum port_signal signal)
{
    return port->kind->signal ? port->kind->signal(port, signal) : -ENOTTY;
}

const struct sim *port_sim(const struct port *port)
{
    return port->sim;
}

void port_sleep(duration length)
{
    struct timespec left = {.tv_sec = length / SECOND, .tv_nsec = length % SECOND};
    while (nanosleep(&left, &left) < 0 && errno == EINTR)
        continue;
}

int port_open_node(struct port *port)
{
    struct stat status;
    if (stat(port->path, &status) < 0)
        return -errno;
    if (!S_ISCHR(status.st_mode))
        return -ENOTTY;
    port->fd = open(port->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return port->fd < 0 ? -errno : port_check_node(port);
}

int port_lock(int fd)
{
    if (flock(fd, LOCK_EX | LOCK_NB) == 0)
        return 0;
    return errno == EWOULDBLOCK ? -EBUSY : -errno;
}

bool port_hung_up(const struct port *port)
{
    struct pollfd state = {.fd = port->fd};
    return poll(&state, 1, 0) > 0;
}

ssize_t port_transferred(ssize_t result)
{
    if (result >= 0)
        return result;
    return errno == EAGAIN || errno == EINTR ? 0 : -errno;
}

ssize_t port_write_spaced(struct port *port, const uint8_t *bytes, size_t size,
                          int (*put)(int fd, uint8_t byte))
{
    for (size_t i = 0; i < size; i++) {
        int error = put(port->fd, bytes[i]);
        if (error < 0)
            return error;
        port_sleep(BUS_GAP);
    }
    return size;
}
