/* The ways to reach a display, behind one interface that knows nothing of the event loop.
 *
 * Calls marked "may block" belong in a thread. A port may move between threads, and serves one at
 * a time. Faults are negative errno values. */
#pragma once

#include <sys/types.h>

#include "config/device.h"
#include "proto/panel.h"
#include "proto/sim/sim.h"

enum fault_code { FAULT_MISSING, FAULT_PERMISSION, FAULT_BUSY, FAULT_NO_SIGNAL, FAULT_IO };

/* Why a display is out of reach, as "/dev/ttyUSB0: the cause (the remedy)". */
struct fault {
    enum fault_code code;
    char message[384];
};

/* As `status` spells it. */
const char *fault_code_name(enum fault_code code);

enum port_signal { PORT_DSR, PORT_CTS };

struct port;

/* Whether a cheap look shows that opening would fail as `missing`, and if so why. */
bool port_is_absent(const struct device *device, struct fault *fault);

/* Opens and locks the device and sets its line. `panel` matters to a simulated one. May block. */
int port_open(const struct device *device, const struct panel *panel, struct port **out,
              struct fault *fault);

/* Accepts NULL. May block. */
void port_close(struct port *port);

/* Explains an error that an open port of `device` returned. */
void port_explain(const struct device *device, int error, struct fault *fault);

/* A descriptor to poll, or UNSET where there is none (a bus, a simulator). */
int port_fd(const struct port *port);

/* Whether port_write and port_read may block, and return only when the bytes are through. */
bool port_blocks(const struct port *port);

/* Returns how many bytes were taken, which is 0 when the port is full. */
ssize_t port_write(struct port *port, const uint8_t *bytes, size_t size);

/* Returns how many bytes had arrived, perhaps 0. A hang-up is an error. On I2C and SPI nothing
 * arrives unasked, and each call clocks in one byte. */
ssize_t port_read(struct port *port, uint8_t *out, size_t size);

/* How long one byte is on the wire after port_write returns. */
duration port_byte_time(const struct port *port);

/* Roughly how many written bytes the kernel still holds; 0 where it cannot tell. */
size_t port_backlog(const struct port *port);

/* Drops those bytes, where that is possible. */
void port_discard(struct port *port);

/* Whether the device's path now leads somewhere else than to this open port. */
bool port_is_stale(const struct port *port);

/* Returns 1 if the line is up and 0 if not. May block. */
int port_signal(struct port *port, enum port_signal signal);

/* The simulator behind `device = sim`, else NULL. */
const struct sim *port_sim(const struct port *port);

/* Waits out a pause, whatever signals arrive. Blocks. */
void port_sleep(duration length);

/* Switches on a simulator that is the display which `panel` describes. */
int panel_simulate(const struct panel *panel, struct sim **out);
