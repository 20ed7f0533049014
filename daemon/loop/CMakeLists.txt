add_library(loop STATIC arrivals.c buffer.c defer.c folder.c log.c loop.c offload.c reserve.c)
target_link_libraries(loop PUBLIC PkgConfig::UV Threads::Threads)
