option(POLED_HTTP "Build the HTTP port and the dashboard, which need libmicrohttpd" ON)

if(NOT POLED_HTTP)
    add_library(http STATIC absent.c)
    target_link_libraries(http PUBLIC api)
    return()
endif()

pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd>=0.9.74)
pkg_check_modules(GNUTLS REQUIRED IMPORTED_TARGET gnutls)

file(GLOB pages LIST_DIRECTORIES false CONFIGURE_DEPENDS pages/*)
add_custom_command(OUTPUT page_files.c
    COMMAND ${CMAKE_COMMAND} "-DFILES=${pages}" -DOUTPUT=page_files.c
            -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS embed.cmake ${pages}
    VERBATIM)

add_library(http STATIC
    certificate.c engine.c exchange.c gate.c http.c messages.c metrics.c odoo.c
    page_files.c pages.c peer.c playlist.c relay.c response.c routes.c stream.c)
target_link_libraries(http PUBLIC api PRIVATE PkgConfig::MICROHTTPD PkgConfig::GNUTLS)
