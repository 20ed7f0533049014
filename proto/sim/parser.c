/* Splits a stream of bytes into text and the commands of a model's tables. */
#include "proto/sim/epson.h"
#include "proto/sim/screen.h"

#include <string.h>

/* The command whose prefix starts with all that has been received, or NULL. */
static const struct sim_command *find_in(const struct sim *sim, const struct sim_command *table)
{
    for (; table && table->prefix; table++)
        if (strlen(table->prefix) >= sim->received_count &&
            memcmp(table->prefix, sim->received, sim->received_count) == 0)
            return table;
    return NULL;
}

static const struct sim_command *find_command(const struct sim *sim)
{
    if (!sim->state.display_selected)
        return find_in(sim, epson_selection);
    const struct sim_command *found = NULL;
    for (size_t i = 0; !found && i < ARRAY_SIZE(sim->model->tables); i++)
        found = find_in(sim, sim->model->tables[i]);
    return found;
}

static void finish(struct sim *sim)
{
    if (sim->state.printer_selected && sim->command != epson_selection)
        sim_post(&sim->paper, sim->received, MIN(sim->received_count, SIM_MAX_COMMAND));
    sim->command = NULL;
    sim->received_count = 0;
}

static void take_other(struct sim *sim)
{
    uint8_t byte = sim->received[0];
    if (!sim->state.display_selected || sim->state.mode == SIM_STRING ||
        (byte == 0 && sim->model->ignores_nul))
        return;
    if (sim->received_count > 1 || (byte < ' ' && !(sim->model->low_glyphs && byte < 0x10)))
        sim_reject(sim, NULL);
    else if (sim->model->text)
        sim->model->text(sim, byte);
    else
        screen_write(sim, byte);
}

size_t sim_arg_count(const struct sim *sim)
{
    return sim->received_count - strlen(sim->command->prefix);
}

static void run_if_complete(struct sim *sim)
{
    const struct sim_command *command = sim->command;
    const uint8_t *args = sim->received + strlen(command->prefix);
    size_t count = sim_arg_count(sim);
    if (command->complete ? !count || !command->complete(args, count) : count < command->arg_count)
        return;
    if (command->run && (sim->state.mode != SIM_STRING || command->heard_in_string_mode))
        command->run(sim, count ? args : &command->implied);
    finish(sim);
}

static void take_byte(struct sim *sim, uint8_t byte)
{
    sim->busy = 0;
    if (sim->received_count < SIM_MAX_COMMAND)
        sim->received[sim->received_count] = byte;
    sim->received_count++;
    if (!sim->command) {
        const struct sim_command *found = find_command(sim);
        if (!found) {
            take_other(sim);
            finish(sim);
        } else if (strlen(found->prefix) == sim->received_count) {
            sim->command = found;
        }
    }
    if (sim->command)
        run_if_complete(sim);
}

void sim_feed(struct sim *sim, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        take_byte(sim, bytes[i]);
}

bool sim_mid_command(const struct sim *sim)
{
    return sim->received_count > 0;
}

bool sim_until_return(const uint8_t *args, size_t count)
{
    return args[count - 1] == '\r' || count == SIM_MAX_STRING;
}
