add_subdirectory(c)
add_subdirectory(polectl)
add_subdirectory(mqtt)
