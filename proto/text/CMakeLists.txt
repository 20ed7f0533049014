add_library(text STATIC frame.c)
target_link_libraries(text PUBLIC PkgConfig::UTF8PROC)
