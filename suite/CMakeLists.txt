# What checking and grading need. It cannot link to the solver.
infall_library(judge
  cases.cpp configuration.cpp grade.cpp graded_files.cpp judge.cpp own_files.cpp presets.cpp
  saved_config.cpp)
target_link_libraries(infall_judge PUBLIC infall::verify)

if(NOT INFALL_MPI)
  return()
endif()

find_package(CLI11 REQUIRED GLOBAL)
infall_require_version(CLI11 "${CLI11_VERSION}" 2.1)
infall_library(program
  companions.cpp export_initial.cpp export_table.cpp options.cpp output_folder.cpp plan.cpp
  problem_main.cpp)
target_link_libraries(infall_program
  PUBLIC infall::judge infall::solver PRIVATE infall::storage CLI11::CLI11)
infall_compile_quickly(options.cpp)
