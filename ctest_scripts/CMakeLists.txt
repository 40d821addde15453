# Tests of whole programs. Each *.cmake file here registers one group of them.
# The label `gate` marks what `./run test` runs besides the units; `standard` and `paper` are longer.

set(INFALL_RUNS ${PROJECT_BINARY_DIR}/test_runs)
find_program(INFALL_PYTHON python3 HINTS /usr/bin DOC "A Python with h5py and yt")
if(INFALL_TESTS AND NOT INFALL_PYTHON)
  message(FATAL_ERROR "The tests need python3. Set INFALL_PYTHON, or give -DINFALL_TESTS=OFF.")
endif()

# infall_test(NAME LABEL COMMAND...) runs a command on one thread, so that tests can share the cores.
function(infall_test name label)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS ${label} ENVIRONMENT OMP_NUM_THREADS=1)
  if(NOT INFALL_TESTS AND INFALL_PYTHON IN_LIST ARGN)
    set_tests_properties(${name} PROPERTIES DISABLED ON)
  endif()
  if(label STREQUAL "gate")
    set_tests_properties(${name} PROPERTIES TIMEOUT 900)
  else()
    set_tests_properties(${name} PROPERTIES TIMEOUT 86400)
  endif()
endfunction()

# infall_run(PROBLEM NAME PRESET ARGUMENT...) runs a problem into ${INFALL_RUNS}/PROBLEM.NAME.PRESET
# and expects every check to pass. The test, and a fixture, have that folder's name.
function(infall_run problem name preset)
  set(test ${problem}.${name}.${preset})
  string(REPLACE "quick" "gate" label ${preset})
  infall_test(${test} ${label} $<TARGET_FILE:infall-${problem}> --preset ${preset} ${ARGN}
              --out ${INFALL_RUNS}/${test} --overwrite)
  set_tests_properties(${test} PROPERTIES FIXTURES_SETUP ${test})
endfunction()

# infall_cases(PROBLEM CASE...) does that for each case at each preset.
function(infall_cases problem)
  foreach(case ${ARGN})
    foreach(preset quick standard paper)
      infall_run(${problem} ${case} ${preset} --case ${case})
    endforeach()
  endforeach()
endfunction()

# infall_control(PROBLEM NAME CHECK ARGUMENT...) runs a problem with a known fault, and expects the
# check whose name contains CHECK to be measured and to fail.
function(infall_control problem name check)
  set(test ${problem}.control.${name})
  infall_test(${test} gate ${CMAKE_CURRENT_SOURCE_DIR}/expect_failure.sh ${check}
              $<TARGET_FILE:infall-${problem}> ${ARGN} --out ${INFALL_RUNS}/${test} --overwrite)
endfunction()

# infall_doctored(PROBLEM CASE NAME CHECK FILE:PART:CHANGE...) expects the same of a copy of the
# case's quick run with spoilt files; see check_doctored.py.
function(infall_doctored problem case name check)
  set(test ${problem}.control.${name})
  set(run ${problem}.${case}.quick)
  infall_test(${test} gate ${CMAKE_CURRENT_SOURCE_DIR}/expect_failure.sh ${check} ${INFALL_PYTHON}
              ${CMAKE_CURRENT_SOURCE_DIR}/check_doctored.py $<TARGET_FILE:infall>
              ${INFALL_RUNS}/${run} ${INFALL_RUNS}/${test} ${ARGN})
  set_tests_properties(${test} PROPERTIES FIXTURES_REQUIRED ${run})
endfunction()

file(GLOB groups CONFIGURE_DEPENDS *.cmake)
foreach(group ${groups})
  include(${group})
endforeach()

# With these the gate would take over ten minutes on a machine without AVX-512. A test takes the
# runs that it reads along.
set_tests_properties(
  cluster.threshold-only.quick cluster.threshold-only.quick.unchanged cluster.control.two-methods
  bonnor-ebert.high-threshold.quick bonnor-ebert.high-threshold.quick.unchanged tool.figures
  bonnor-ebert.other-sphere.quick bonnor-ebert.marginal.quick
  sis-shu.moving.quick sis-shu.other-cloud.sph.quick
  orbits.static-sphere-cic.quick boss-bodenheimer.slow-spin.sph.quick cluster.unbound.quick
  cluster.control.same-checks cluster.control.sinks-in-shocks methods.control.evrard.sph.viscous
  sis-shu.tree.quick magnetised.subcritical-core.dense-sheet.quick
  magnetised.control.subcritical-core.no-energy-checks magnetised.core.near-critical.quick
  magnetised.subcritical-core.near-critical.quick bonnor-ebert.control.heating
  bonnor-ebert.control.no-creation program.cloud_and_box tool.recipes docs.tutorial
  accretion.bondi.flux.quick accretion.bondi.ghost-cells.quick cluster.no-companions.quick
  boss-bodenheimer.wide-sinks.quick
  cloud.core.quick cloud.core.quick.unchanged cloud.control.budgets cloud.control.other-core
  cloud.control.other-dispersion cloud.same_bits
  PROPERTIES LABELS standard TIMEOUT 86400)
