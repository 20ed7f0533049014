add_subdirectory(polectl)
