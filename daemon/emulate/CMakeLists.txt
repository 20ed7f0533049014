add_library(emulate STATIC emulate.c feed.c likeness.c pty.c shutter.c transcript.c)
target_link_libraries(emulate PUBLIC api)
