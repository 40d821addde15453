# The Python package. Its tests, in python_package/, hold it against the programs.

if(NOT INFALL_TESTS_PYTHON_PACKAGE)
  return()
endif()

# package_test(NAME LABEL MODULE...) runs the modules in one process, since yt is slow to import.
function(package_test name label)
  infall_test(${name} ${label} ${INFALL_PYTHON} -B -m unittest --verbose ${ARGN})
  set(here ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES
    WORKING_DIRECTORY ${here}/python_package FIXTURES_REQUIRED sis-shu.collapse.quick)
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
    PYTHONPATH=${PROJECT_BINARY_DIR}/python:${here}/whole_programs:${here}/manual MPLBACKEND=agg
    INFALL_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} INFALL_RUNS=${INFALL_RUNS})
endfunction()

package_test(python.package gate test_py_references.AgainstTheCommand test_py_references.Arguments
             test_py_runs test_py_gas test_py_figures)
package_test(python.slow_references standard test_py_references.TooSlowForTheGate)
package_test(python.cloud standard test_cloud_files.FromYt)
package_test(python.manual standard test_py_manual)
package_test(python.pip standard test_py_pip)
