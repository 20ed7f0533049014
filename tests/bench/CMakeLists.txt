add_library(search STATIC shortest.c)

add_executable(shortest shortest_main.c)
target_link_libraries(shortest PRIVATE search)
