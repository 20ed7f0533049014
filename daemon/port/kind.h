/* What each kind of port provides, and what the kinds share. Private to this folder. */
#pragma once

#include <sys/stat.h>

#include "daemon/port/port.h"

struct port {
    const struct port_kind *kind;
    struct device device;
    const char *path;  /* of its node; only while it opens */
    uint64_t identity; /* of its node */
    int fd;
    bool exclusive;         /* TIOCEXCL is ours to undo */
    struct sp_port *serial; /* owns `fd`, where libserialport opened it */
    struct sim *sim;
};

/* As in port.h. What a kind lacks is left NULL. */
struct port_kind {
    bool blocks;
    /* Fills `port` as far as it gets. May leave `fault` to fault_explain_open(). */
    int (*open)(struct port *port, const struct panel *panel, struct fault *fault);
    /* Accepts a half-open port. Whatever it leaves in `fd` is closed afterwards. */
    void (*close)(struct port *port);
    ssize_t (*write)(struct port *port, const uint8_t *bytes, size_t size);
    ssize_t (*read)(struct port *port, uint8_t *out, size_t size);
    void (*discard)(struct port *port);
    void (*resume)(struct port *port);
    int (*signal)(struct port *port, enum port_signal signal);
};

extern const struct port_kind tty_port, gated_tty_port, tcp_port, i2c_port, spi_port,
    simulated_port;

bool node_is_pty(const struct stat *status);

/* About when a node was made, in nanoseconds since the epoch. */
int64_t node_made(const struct stat *status);

/* -ENODEV unless `port->fd` is the node that was found: a name can move at any moment. */
int port_check_node(const struct port *port);

/* Opens the character device `port->path` into `port->fd`; -ENOTTY for any other file. */
int port_open_node(struct port *port);

/* Takes the lock that other serial programs honour; -EBUSY if one of them has it. */
int port_lock(int fd);

bool port_hung_up(const struct port *port);

/* What a non-blocking read or write returned, as port.h wants it. */
ssize_t port_transferred(ssize_t result);

/* Hands bytes to `put` one by one, with the gap that a display on a bus needs after each. */
ssize_t port_write_spaced(struct port *port, const uint8_t *bytes, size_t size,
                          int (*put)(int fd, uint8_t byte));

/* How long one byte takes on the device's serial line. */
duration line_byte_time(const struct device *device);

/* Replaces the locked `port->fd` with libserialport's own, and sets the line. Returns -ENOTSUP,
 * having changed nothing, for a port that the library does not know. */
int serial_adopt(struct port *port);

/* Closes what serial_adopt() opened. */
void serial_close(struct port *port);

/* Sets `fault` to the device's name and the message. */
PRINTF_LIKE(4)
void fault_set(struct fault *fault, enum fault_code code, const struct device *device,
               const char *format, ...);

/* Explains why `path`, which is empty for a device that is no file, could not be opened. */
void fault_explain_open(const struct device *device, const char *path, int error,
                        struct fault *fault);
