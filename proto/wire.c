#include "proto/wire.h"

#include <assert.h>
#include <string.h>

void wire_reset(struct wire *wire)
{
    wire->size = 0;
    wire->pause_count = 0;
}

void wire_append(struct wire *wire, const uint8_t *bytes, size_t size)
{
    assert(size <= WIRE_MAX_BYTES - wire->size);
    if (size > 0)
        memcpy(wire->bytes + wire->size, bytes, size);
    wire->size += size;
}

void wire_command(struct wire *wire, const struct command *command)
{
    wire_append(wire, command->bytes, command->size);
    if (command->busy > 0)
        wire_pause(wire, command->busy);
}

void wire_pause(struct wire *wire, duration length)
{
    if (wire->pause_count > 0 && wire->pauses[wire->pause_count - 1].offset == wire->size) {
        wire->pauses[wire->pause_count - 1].length += length;
        return;
    }
    assert(wire->pause_count < WIRE_MAX_PAUSES);
    wire->pauses[wire->pause_count++] = (struct pause){wire->size, length};
}

size_t wire_stretch(const struct wire *wire, size_t offset, duration *pause)
{
    for (int i = 0; i < wire->pause_count; i++) {
        if (wire->pauses[i].offset > offset) {
            *pause = wire->pauses[i].length;
            return wire->pauses[i].offset - offset;
        }
    }
    *pause = 0;
    return wire->size - offset;
}
