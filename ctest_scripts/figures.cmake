# Figures' files and options. See whole_programs/test_figures.py.

function(test_figures)
  infall_python_test(tool.redraw test_figures.Redraw)
  set_tests_properties(tool.redraw PROPERTIES FIXTURES_REQUIRED sis-shu.collapse.quick)

  get_directory_property(tests TESTS)
  set(runs)
  foreach(test ${tests})
    get_test_property(${test} LABELS labels)
    get_test_property(${test} FIXTURES_SETUP fixture)
    if(gate IN_LIST labels AND fixture STREQUAL test AND test MATCHES "\\.quick$")
      list(APPEND runs ${test})
    endif()
  endforeach()
  list(JOIN runs "," names)
  infall_python_test(program.figure_data test_figures.FigureData INFALL_GATE_RUNS=${names})
  set_tests_properties(program.figure_data PROPERTIES FIXTURES_REQUIRED "${runs}")
endfunction()
# Most runs are registered by files that are read after this one.
cmake_language(DEFER CALL test_figures)
