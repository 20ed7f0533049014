/* What every fuzzer needs. */
#pragma once

#include "config/mistakes.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/* A folder of this process's own under $TMPDIR. */
const char *scratch_folder(void);

/* The path of a file in it, which lasts until the next call of either. */
const char *scratch_path(const char *name);
const char *scratch_write(const char *name, const void *data, size_t size);

/* Requires that a file was either read or refused with reasons fit to print, and clears those. */
void require_explained(int error, struct mistakes *mistakes);
