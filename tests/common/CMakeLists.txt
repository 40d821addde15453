infall_unit_tests(common SOURCES parameters_test.cpp text_test.cpp LIBRARIES infall::common)
