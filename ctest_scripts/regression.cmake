# Each baselines/PROBLEM.CASE.PRESET.json is held against the run that the test of that name has
# made, so these gates simulate nothing. docs/regression.md tells how to update the baselines.
file(GLOB baselines CONFIGURE_DEPENDS baselines/*.json)
foreach(baseline ${baselines})
  cmake_path(GET baseline STEM LAST_ONLY run)
  string(REGEX MATCH "[^.]*$" preset ${run})
  string(REPLACE "quick" "gate" label ${preset})
  infall_test(${run}.unchanged ${label} $<TARGET_FILE:infall> compare ${baseline}
              ${INFALL_RUNS}/${run} --draw changed --out ${PROJECT_BINARY_DIR}/comparisons/${run})
  set_tests_properties(${run}.unchanged PROPERTIES FIXTURES_REQUIRED ${run})
endforeach()
