add_subdirectory(port)
add_subdirectory(scene)
