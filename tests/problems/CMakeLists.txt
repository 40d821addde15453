infall_unit_tests(problems SOURCES turbulence_test.cpp LIBRARIES infall::problems_shared)
