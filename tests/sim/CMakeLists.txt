# Linked as objects, these take the place of the real ones in the daemon's libraries.
add_library(virtual_loop OBJECT chance.c virtual_loop.c)
target_link_libraries(virtual_loop PUBLIC loop)
