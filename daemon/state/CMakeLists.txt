add_library(state STATIC snapshot.c store.c)
target_link_libraries(state PUBLIC loop PkgConfig::JANSSON)
