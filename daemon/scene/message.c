#include "daemon/scene/message.h"

#include <stdlib.h>

struct message *message_new(enum message_type type)
{
    struct message *message = malloc(sizeof *message);
    if (!message)
        return NULL;
    *message =
        (struct message){.references = 1, .type = type, .slide = SLIDE_DEFAULT, .hold = UNSET};
    if (type == MESSAGE_TEXT)
        message->slide.align = ALIGN_LEFT;
    return message;
}

struct message *message_ref(struct message *message)
{
    message->references++;
    return message;
}

void message_unref(struct message *message)
{
    if (!message || --message->references > 0)
        return;
    slide_clear(&message->slide);
    free(message->unit);
    free(message);
}

bool message_is_sale(const struct message *message)
{
    return message->type == MESSAGE_PRICE || message->type == MESSAGE_TOTAL ||
           message->type == MESSAGE_TEXT;
}

bool message_is_paid(const struct message *message)
{
    return decimal_given(&message->figures[FIGURE_PAID]) &&
           !decimal_is_positive(&message->figures[FIGURE_DUE]);
}

bool message_ends_sale(const struct message *message)
{
    return message->type == MESSAGE_IDLE ||
           (message->type == MESSAGE_SLIDE && !message->background);
}

bool message_is_standing(const struct message *message)
{
    return message->type == MESSAGE_SLIDE && message->slide.length == UNSET &&
           message->slide.repeat == 0;
}

bool message_is_pinned(const struct message *message)
{
    return message->type == MESSAGE_SLIDE && message->slide.length == 0 &&
           message->slide.repeat == 0;
}
