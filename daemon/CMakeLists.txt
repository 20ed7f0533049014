add_subdirectory(port)
