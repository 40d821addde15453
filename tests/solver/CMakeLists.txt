set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(rapidcheck REQUIRED)

add_executable(test_solver
  main.cpp support.cpp
  parallel/cgroup_test.cpp parallel/exact_sum_test.cpp parallel/mailbox_test.cpp
  parallel/simd_test.cpp parallel/team_size_test.cpp parallel/threads_test.cpp
  gravity/tree_test.cpp
  amr/mesh/regrid_test.cpp amr/poisson/gravity_test.cpp
  amr/gas/gas_solver_test.cpp amr/gas/hlld_test.cpp amr/gas/kernels_test.cpp amr/gas/mhd_test.cpp
  amr/sinks/accretion_test.cpp amr/sinks/conservation_test.cpp amr/sinks/creation_test.cpp
  amr/sinks/forces_test.cpp amr/sinks/recipes_test.cpp
  amr/energy_test.cpp amr/level_steps_test.cpp amr/limits_test.cpp amr/schedule_test.cpp
  amr/simulation_test.cpp amr/source_term_test.cpp
  amr/driving_test.cpp sph/sph_test.cpp)
set_target_properties(test_solver PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(test_solver PRIVATE infall::solver GTest::gmock rapidcheck)
# The time goes into the solver; optimising the tests themselves would only slow the build.
target_compile_options(test_solver PRIVATE $<$<CONFIG:Release>:-O1>)

set(timeout 600)
if(CMAKE_BUILD_TYPE MATCHES "Sanitize|Debug")
  # Vector code is up to seventy times slower there. These long tests of accuracy are left to the
  # release build, as shorter ones run the same code.
  string(JOIN : long_tests "Ambipolar.AStandingAlfvenWave*" "Mhd.NoiseDecays*" "Sph.PlacesClouds*"
         "LevelSteps.Let*" "LevelSteps.DoNot*" "LevelSteps.Give*" "LevelSteps.Move*")
  set(filter --gtest_filter=-${long_tests})
  set(timeout 1800)
endif()

add_test(NAME solver.two_threads COMMAND test_solver ${filter})
add_test(NAME solver.three_ranks
         COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 $<TARGET_FILE:test_solver>
                 ${filter})
set_tests_properties(solver.two_threads PROPERTIES
  LABELS unit TIMEOUT ${timeout} PROCESSORS 2 ENVIRONMENT "OMP_NUM_THREADS=2;OMP_WAIT_POLICY=passive")
set_tests_properties(solver.three_ranks PROPERTIES
  LABELS unit TIMEOUT ${timeout} PROCESSORS 3 ENVIRONMENT "OMP_NUM_THREADS=1;${one_machine}")
if(CMAKE_BUILD_TYPE STREQUAL "Sanitize")
  # Once is enough there. program.every_path runs on two threads.
  set_tests_properties(solver.two_threads PROPERTIES DISABLED ON)
endif()
