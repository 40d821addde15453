find_package(Boost 1.74 REQUIRED)

infall_unit_tests(reference
  SOURCES second_opinion.cpp shu_test.cpp
  LIBRARIES infall::reference Boost::headers)
