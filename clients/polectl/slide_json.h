/* Slides from a slide file, as the message that carries them. */
#pragma once

#include "config/slide.h"

/* Returns a playlist message for free, or NULL when out of memory. */
char *playlist_to_message(const struct playlist *playlist);
