foreach(name test_bidi test_charset test_font test_typeset test_typeset_limits)
    unit_test(${name} text)
endforeach()

add_test(NAME text_tables_match_their_data COMMAND ${PROJECT_SOURCE_DIR}/scripts/make-tables --check)
