/* The transmitter, on a port whose kernel sends only when the test says so. */
#include "daemon/display/transmitter.h"
#include "tests/unit/unit.h"

#define BUSY (20 * MILLISECOND)

struct port {
    size_t taken, held;
};

bool port_blocks(const struct port *port)
{
    (void)port;
    return false;
}

ssize_t port_write(struct port *port, const uint8_t *bytes, size_t size)
{
    (void)bytes;
    port->taken += size;
    port->held += size;
    return (ssize_t)size;
}

duration port_byte_time(const struct port *port)
{
    (void)port;
    return MILLISECOND;
}

size_t port_backlog(const struct port *port)
{
    return port->held;
}

TEST(a_pause_starts_when_its_command_has_left_the_kernel)
{
    struct transmitter transmitter = {0};
    struct port port = {0};
    struct wire wire = {0};

    wire_command(&wire, &(struct command)SLOW_BYTES(BUSY, 0x0C));
    WIRE_PUT(&wire, '7');
    transmitter_start(&transmitter, &wire, 0);
    while (transmitter.resume < 10 * BUSY)
        transmitter_run(&transmitter, &port, transmitter.resume);
    assert_int_equal(port.taken, 1);

    instant left = transmitter.resume;
    port.held = 0;
    transmitter_run(&transmitter, &port, left);
    transmitter_run(&transmitter, &port, left + BUSY - 1);
    assert_int_equal(port.taken, 1);
    transmitter_run(&transmitter, &port, left + BUSY);
    assert_int_equal(port.taken, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pause_starts_when_its_command_has_left_the_kernel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
