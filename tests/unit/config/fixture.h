/* Files in a scratch folder, which is the current one while a group of tests runs. */
#pragma once

#include "config/config.h"
#include "tests/unit/unit.h"

int scratch_enter(void **state);
int scratch_leave(void **state);
#define RUN_IN_SCRATCH(tests) cmocka_run_group_tests(tests, scratch_enter, scratch_leave)

void write_file(const char *name, const char *text);

/* `name` in the scratch folder, valid until the next call. */
const char *scratch_path(const char *name);

/* Saves `text` as poled.conf and loads it, which must succeed. */
struct config *load(const char *text);

/* Clears `mistakes`, and returns them as one text that is valid until the next call. */
const char *printed(struct mistakes *mistakes);

/* Saves `text` as poled.conf and returns why it does not load. */
const char *mistakes_of(const char *text);

void assert_contains(const char *text, const char *part);
