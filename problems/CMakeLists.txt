infall_library(catalogue catalogue.cpp verdicts.cpp)
infall_library(problems_shared
  shared/budgets.cpp shared/field_errors.cpp shared/grading.cpp shared/measures.cpp
  shared/sink_masses.cpp shared/sink_panels.cpp shared/truelove.cpp shared/turbulence.cpp
  shared/uniform_field.cpp shared/velocity_modes.cpp shared/window.cpp)
target_link_libraries(infall_problems_shared PUBLIC infall::judge infall::setup)

# infall_problem(FOLDER CHECKS file... SETUP file...) makes the program infall-FOLDER. The checks are
# a library of their own that cannot link to the solver. presets.toml is compiled in.
function(infall_problem folder)
  cmake_parse_arguments(ARG "" "" "CHECKS;SETUP" ${ARGN})
  list(TRANSFORM ARG_CHECKS PREPEND ${folder}/)
  list(TRANSFORM ARG_SETUP PREPEND ${folder}/)
  file(READ ${folder}/presets.toml presets)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/presets.toml)
  configure_file(presets.cpp.in ${folder}_presets.cpp @ONLY)
  infall_library(${folder}_checks ${ARG_CHECKS} ${CMAKE_CURRENT_BINARY_DIR}/${folder}_presets.cpp)
  target_link_libraries(infall_${folder}_checks PUBLIC infall::problems_shared infall::reference)
  target_link_libraries(infall_catalogue PUBLIC infall::${folder}_checks)
  if(NOT INFALL_MPI)
    return()
  endif()

  string(REPLACE "_" "-" program infall-${folder})
  add_executable(${program} ${ARG_SETUP})
  target_link_libraries(${program} PRIVATE infall::${folder}_checks infall::program)
  set_property(GLOBAL APPEND PROPERTY INFALL_PROBLEM_PROGRAMS ${program})
endfunction()

infall_problem(accretion CHECKS bondi.cpp bondi_hoyle.cpp disc.cpp friction.cpp invariance.cpp
                                limits.cpp scene.cpp
               SETUP main.cpp)
infall_problem(bonnor_ebert CHECKS sphere.cpp checks.cpp figures.cpp runaway.cpp SETUP main.cpp)
infall_problem(boss_bodenheimer CHECKS core.cpp checks.cpp figures.cpp SETUP main.cpp)
infall_problem(cloud
  CHECKS box.cpp box_checks.cpp checks.cpp core.cpp figures.cpp file.cpp profile.cpp quoted.cpp
  SETUP main.cpp box_start.cpp core_start.cpp file_start.cpp gas_source.cpp mapping.cpp
        source_files.cpp)
infall_problem(cluster CHECKS cloud.cpp measures.cpp checks.cpp comparison.cpp
                              panels.cpp figures.cpp two_methods.cpp two_methods_figures.cpp
                              method_comparer.cpp seeds.cpp
                       SETUP main.cpp)
infall_problem(sis_shu CHECKS cloud.cpp checks.cpp figures.cpp larson_penston.cpp tolerances.cpp
                              window.cpp
                       SETUP main.cpp)
infall_problem(orbits SETUP main.cpp
               CHECKS problem.cpp tracks.cpp binary.cpp pair.cpp kepler_checks.cpp kepler_figures.cpp
                      oscillation_checks.cpp oscillation_figures.cpp static_sphere.cpp
                      static_sphere_checks.cpp static_sphere_figures.cpp grading.cpp
                      pythagorean.cpp pythagorean_checks.cpp pythagorean_figures.cpp
                      velocity_lag.cpp)
infall_problem(methods
  CHECKS accretion.cpp colliding_flows.cpp contact.cpp creation.cpp evrard.cpp free_fall.cpp
         moving_sink.cpp poisson.cpp sites.cpp tube.cpp wave.cpp
  SETUP main.cpp)
infall_problem(magnetised
  CHECKS alfven_wave.cpp c_shock.cpp core.cpp core_figure.cpp damped_wave.cpp field.cpp
         field_loop.cpp shock_tube.cpp
  SETUP main.cpp)
