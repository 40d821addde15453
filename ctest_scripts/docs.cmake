# The manual: its generated parts, its tutorial, its links and its site. See docs/manual.md.

infall_test(docs.parameters gate ${INFALL_PYTHON} ${PROJECT_SOURCE_DIR}/docs/make_parameters.py
            --check ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})

# manual_test(NAME LABEL MODULE) runs one of the modules in manual/.
function(manual_test name label module)
  infall_test(${name} ${label} ${INFALL_PYTHON} -B -m unittest --verbose ${module})
  set_property(TEST ${name} PROPERTY WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/manual)
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
    INFALL_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} INFALL_BUILD=${PROJECT_BINARY_DIR}
    INFALL_CMAKE=${CMAKE_COMMAND} INFALL_RUNS=${INFALL_RUNS})
endfunction()

manual_test(docs.tutorial gate test_manual_tutorial)
manual_test(docs.your_ci standard test_manual_your_ci)
manual_test(docs.links gate test_manual_links)
manual_test(docs.site gate test_manual_site)
manual_test(docs.table_script gate test_manual_tables)
set_tests_properties(docs.table_script PROPERTIES FIXTURES_REQUIRED sis-shu.collapse.quick)

# Holds the tables of measured values against those of their runs that the gate makes anyway.
function(check_manual_tables)
  set(script ${INFALL_PYTHON} -B ${PROJECT_SOURCE_DIR}/docs/make_tables.py)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
               ${PROJECT_SOURCE_DIR}/docs/table_layouts.py)
  execute_process(COMMAND ${script} --list-runs OUTPUT_VARIABLE runs
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\n" ";" runs "${runs}")
  set(gates)
  foreach(run ${runs})
    if(NOT TEST ${run})
      message(FATAL_ERROR "docs/table_layouts.py uses the run ${run}, which no test makes")
    endif()
    get_test_property(${run} LABELS labels)
    if(gate IN_LIST labels)
      list(APPEND gates ${run})
    endif()
  endforeach()
  infall_test(docs.tables gate ${script} ${INFALL_RUNS} --check --only ${gates})
  set_tests_properties(docs.tables PROPERTIES FIXTURES_REQUIRED "${gates}")
endfunction()
# Listing those runs needs Python, and most are registered by files that are read after this one.
if(INFALL_TESTS)
  cmake_language(DEFER CALL check_manual_tables)
endif()
