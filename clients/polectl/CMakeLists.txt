add_executable(polectl call.c commands.c glass.c help.c main.c terminal.c)
target_link_libraries(polectl PRIVATE PkgConfig::JANSSON PkgConfig::UTF8PROC)
install(TARGETS polectl)
