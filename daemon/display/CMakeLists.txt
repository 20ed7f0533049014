add_library(display STATIC display.c latency.c link.c shop.c slide_watch.c transmitter.c)
target_link_libraries(display PUBLIC loop port scene state)
