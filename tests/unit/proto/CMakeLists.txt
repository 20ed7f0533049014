unit_test(test_painter proto sim)
unit_test(test_route proto search)
