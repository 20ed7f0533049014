/* `device = sim`: a simulator at the end of a line that is as slow as the real one. */
#include "daemon/port/kind.h"

int panel_simulate(const struct panel *panel, struct sim **out)
{
    const struct sim_options options = {
        .cols = panel->size.cols,
        .rows = panel->size.rows,
        .quirks = panel->quirks,
        .pages = panel->pages,
        .page_count = panel->page_count,
    };
    return sim_new(panel->dialect->name, &options, out);
}

static int simulated_open(struct port *port, const struct panel *panel, struct fault *fault)
{
    (void)fault;
    return panel_simulate(panel, &port->sim);
}

static void simulated_close(struct port *port)
{
    if (port->sim)
        sim_free(port->sim);
}

static ssize_t simulated_write(struct port *port, const uint8_t *bytes, size_t size)
{
    sim_feed(port->sim, bytes, size);
    return size;
}

static ssize_t simulated_read(struct port *port, uint8_t *out, size_t size)
{
    return sim_take_answer(port->sim, out, size);
}

static int simulated_signal(struct port *port, enum port_signal signal)
{
    (void)port;
    (void)signal;
    return 1;
}

const struct port_kind simulated_port = {
    .open = simulated_open,
    .close = simulated_close,
    .write = simulated_write,
    .read = simulated_read,
    .signal = simulated_signal,
};
