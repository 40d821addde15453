# The solver's unit tests for aarch64, to run under qemu. SYSTEM is a folder of unpacked Debian
# packages, in which the project's own searches for MPI and HDF5 cannot run; see ../matrix.sh.
cmake_minimum_required(VERSION 3.25)
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
project(infall_aarch64 LANGUAGES CXX)

cmake_path(SET source NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
set(lib ${SYSTEM}/usr/lib/aarch64-linux-gnu)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  ${source}/common/*.cpp ${source}/storage/*.cpp ${source}/solver/*.cpp ${source}/tests/solver/*.cpp)
list(FILTER sources EXCLUDE REGEX "/version.cpp$")
add_executable(test_solver ${sources})
target_compile_features(test_solver PRIVATE cxx_std_20)
target_include_directories(test_solver PRIVATE ${source})
target_compile_options(test_solver PRIVATE -O2 -ffp-contract=off -fno-math-errno -fopenmp -Wno-psabi
  -DOMPI_SKIP_MPICXX -isystem${lib}/openmpi/include -isystem${SYSTEM}/usr/include/hdf5/openmpi
  -idirafter${SYSTEM}/usr/include)
target_link_options(test_solver PRIVATE -fopenmp LINKER:--allow-shlib-undefined)
file(GLOB libraries ${lib}/libmpi.so.40 ${lib}/libhdf5_openmpi.so ${lib}/libp4est.so ${lib}/libsc.so
  ${lib}/libfftw3.so ${lib}/libfmt.so ${SYSTEM}/lib/aarch64-linux-gnu/libz.so.1 ${lib}/libz.so.1
  ${lib}/libgmock.a ${lib}/libgtest.a ${lib}/librapidcheck.a)
target_link_libraries(test_solver PRIVATE ${libraries})

set(TESTS "ExactSum.*:Gas.*:GlobalSums.*:Hlld.*:InverseSqrt.*:MagneticTracing.*:Power.*:Ppm.*"
    CACHE STRING "Those of the kernels; * for all, which is slow")
enable_testing()
# Installing would have linked these two libraries into the usual folder.
add_test(NAME solver COMMAND qemu-aarch64 -L ${SYSTEM} -E LD_LIBRARY_PATH=${lib}/lapack:${lib}/blas
                             $<TARGET_FILE:test_solver> --gtest_filter=${TESTS})
set_tests_properties(solver PROPERTIES TIMEOUT 7200 ENVIRONMENT OMP_NUM_THREADS=1)
