# Linked as objects, these take the place of the real ones in the daemon's libraries.
add_library(virtual_loop OBJECT chance.c virtual_loop.c)
target_link_libraries(virtual_loop PUBLIC loop)

add_library(likeness STATIC likeness.c)
target_link_libraries(likeness PUBLIC sim)

add_executable(simulate cable.c customer.c journal.c mishap.c shopfitter.c simulate.c till.c)
target_link_libraries(simulate PRIVATE virtual_loop likeness api)
add_test(NAME simulate COMMAND simulate 0 20)

unit_test(test_healing proto sim)
unit_test(test_transmitter display)
