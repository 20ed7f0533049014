unit_test(test_shutter emulate)
