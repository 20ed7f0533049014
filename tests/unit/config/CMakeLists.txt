add_library(config_fixture STATIC fixture.c)
target_link_libraries(config_fixture PUBLIC config PkgConfig::CMOCKA)
target_compile_definitions(config_fixture PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")

foreach(name values schedule text_file loading mistakes slide_file manual)
    unit_test(test_config_${name} config_fixture)
endforeach()
