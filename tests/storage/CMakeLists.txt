infall_unit_tests(storage SOURCES hdf5_file_test.cpp LIBRARIES infall::storage)

add_executable(test_storage_collective collective_test.cpp)
set_target_properties(test_storage_collective PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(test_storage_collective PRIVATE infall::storage MPI::MPI_CXX GTest::gmock)
add_test(NAME storage.collective
         COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3
                 $<TARGET_FILE:test_storage_collective>)
set_tests_properties(storage.collective PROPERTIES
  LABELS unit TIMEOUT 60 ENVIRONMENT "${one_machine}")
