/* Takes what arrives on the send topics to the daemon: in order, at once or never. */
#pragma once

#include "proto/base.h"

/* Publishes a reply, and frees it. Accepts NULL. */
typedef void replier(void *context, char *reply);

struct courier;

/* NULL when out of memory. */
struct courier *courier_new(const char *socket, replier *reply, void *context);

/* Only while nothing is offloaded. */
void courier_free(struct courier *courier);

void courier_send(struct courier *courier, const char *bytes, size_t size);
