/* What a simulator notes and answers, for whoever examines it. */
#include <string.h>

#include "proto/sim/model.h"

void sim_store(struct sim *sim, const uint8_t *args UNUSED)
{
    sim->record.stored_commands++;
}

void sim_reject(struct sim *sim, const uint8_t *args UNUSED)
{
    sim->record.unknown_commands++;
}

void sim_drop_text(struct sim *sim, uint8_t byte UNUSED)
{
    sim->record.lost_characters++;
}

void sim_set_level(struct sim *sim, int *level, int step, int steps)
{
    if (step < 1 || step > steps) {
        sim_reject(sim, NULL);
        return;
    }
    *level = 100 * step / steps;
    sim->record.level_commands++;
}

void sim_post(struct sim_outbox *outbox, const void *bytes, size_t count)
{
    count = MIN(count, sizeof(outbox->bytes) - outbox->count);
    memcpy(outbox->bytes + outbox->count, bytes, count);
    outbox->count += count;
}
