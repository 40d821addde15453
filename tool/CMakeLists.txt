add_executable(infall
  main.cpp check_command.cpp compare_command.cpp figures_command.cpp reference_command.cpp
  recipes_command.cpp report_command.cpp study_command.cpp summary_command.cpp
  figure_options.cpp redraw_command.cpp
  jobs.cpp simulations.cpp study_runs.cpp
  compare.cpp compare_methods.cpp paper_figures.cpp paper_recipes.cpp paper_runs.cpp
  references/accretion.cpp references/orbits.cpp references/query.cpp references/shocks.cpp
  references/spheres.cpp)
target_link_libraries(infall
  PRIVATE infall::catalogue infall::reference CLI11::CLI11 nlohmann_json::nlohmann_json)
infall_compile_quickly(main.cpp compare_command.cpp figures_command.cpp recipes_command.cpp
                       redraw_command.cpp report_command.cpp study_command.cpp)
