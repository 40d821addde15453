infall_unit_tests(verify
  SOURCES statistics_test.cpp check_test.cpp figure_test.cpp run_folder_test.cpp snapshot_test.cpp
  LIBRARIES infall::verify infall::storage)
