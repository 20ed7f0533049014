/* Answers, with the headers that all of them carry. */
#pragma once

#include "daemon/http/exchange.h"

#define JSON_TYPE "application/json"

/* Takes over `response`. If that is NULL for lack of memory, the connection is closed. */
void respond(struct exchange *exchange, unsigned status, const char *type,
             struct MHD_Response *response);

/* With a copy of `text`. */
void respond_text(struct exchange *exchange, unsigned status, const char *type, struct text text);

/* Takes over `json`, which is NULL when out of memory. */
void respond_json(struct exchange *exchange, unsigned status, json_t *json);

/* With all that the session has been told, and the status of its first refusal. */
void respond_replies(struct exchange *exchange);

/* With the exchange's own refusal. */
void respond_refusal(struct exchange *exchange);

/* What a request that ended so is answered with. */
unsigned status_of(enum error_code code);
