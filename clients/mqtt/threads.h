/* The loop of a process whose threads may be stuck in DNS, or behind a daemon that hangs. */
#pragma once

/* Runs the loop until no thread is left, so that what they use may be freed. If that takes more
 * than two seconds, ends the process with `status` instead. */
void threads_outwait(int status);
