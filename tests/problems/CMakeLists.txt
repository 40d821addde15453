infall_unit_tests(problems
  SOURCES turbulence_test.cpp ${PROJECT_SOURCE_DIR}/problems/cluster/turbulence.cpp
  LIBRARIES infall::cluster_checks)
