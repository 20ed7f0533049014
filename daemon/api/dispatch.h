/* Carries out one request, from any transport. */
#pragma once

#include "daemon/api/session.h"

/* Only while the session is not busy. The reply goes to its outbox, now or later; a blank line gets
 * none. A refused request changes nothing. */
void dispatch_line(struct session *session, struct text line);
