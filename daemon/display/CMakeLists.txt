add_library(display STATIC
    customise.c display.c latency.c link.c reservation.c shop.c slide_watch.c transmitter.c waiter.c)
target_link_libraries(display PUBLIC loop port scene state)
