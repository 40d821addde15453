# Compiler settings, and the functions that every folder builds its targets with.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Without contraction a formula rounds alike wherever it is inlined, which keeps results the same
# on any partition of the mesh.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno)
if(INFALL_WERROR)
  add_compile_options(-Werror)
endif()
if(INFALL_NATIVE)
  add_compile_options(-march=native)
endif()

# infall_library(NAME SOURCE...) makes the library infall::NAME.
function(infall_library name)
  add_library(infall_${name} STATIC ${ARGN})
  add_library(infall::${name} ALIAS infall_${name})
  target_include_directories(infall_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  # All but the solver go into the Python module too, which is a shared library.
  if(NOT name MATCHES "^(solver|program)$")
    set_target_properties(infall_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_compile_options(infall_${name} PRIVATE -fno-semantic-interposition)
  endif()
endfunction()

# infall_compile_quickly(SOURCE...) is for files that take long to optimise and no time to run.
function(infall_compile_quickly)
  set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endfunction()

# infall_unit_tests(NAME SOURCES file... LIBRARIES target...) makes one GoogleTest program.
function(infall_unit_tests name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE ${ARG_LIBRARIES} GTest::gmock GTest::gtest_main)
  target_compile_options(test_${name} PRIVATE $<$<CONFIG:Release>:-O1>)  # the libraries do the work
  gtest_discover_tests(test_${name} TEST_PREFIX ${name}. DISCOVERY_TIMEOUT 60
                       PROPERTIES LABELS unit)
endfunction()
