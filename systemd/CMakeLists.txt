# Not CMAKE_INSTALL_LIBDIR: systemd and udev look in lib on every architecture.
set(POLED_UNIT_DIR lib/systemd/system CACHE STRING "Where the systemd units go")

install(FILES sysusers.conf DESTINATION lib/sysusers.d RENAME poled.conf)
install(FILES tmpfiles.conf DESTINATION lib/tmpfiles.d RENAME poled.conf)
install(FILES 99-poled.rules DESTINATION lib/udev/rules.d)

set(UNITS poled.service poled.socket)
if(TARGET poled-mqtt)
    list(APPEND UNITS poled-mqtt.service)
endif()
configure_file(install.cmake.in install.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install.cmake)
