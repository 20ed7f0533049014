add_subdirectory(loop)
add_subdirectory(port)
add_subdirectory(scene)
add_subdirectory(state)
add_subdirectory(display)
add_subdirectory(api)
add_subdirectory(emulate)
add_subdirectory(http)

add_executable(poled clock_watch.c hotplug.c main.c server.c service.c)
target_link_libraries(poled PRIVATE api emulate http)
target_compile_definitions(poled PRIVATE
    POLED_CONFIG_PATH="${CMAKE_INSTALL_FULL_SYSCONFDIR}/poled/poled.conf")
install(TARGETS poled DESTINATION ${CMAKE_INSTALL_SBINDIR})
