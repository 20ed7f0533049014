unit_test(test_decimal scene)
unit_test(test_scene scene)
unit_test(test_wrap scene)
