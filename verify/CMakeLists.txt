find_package(nlohmann_json REQUIRED GLOBAL)
infall_require_version("nlohmann's JSON" "${nlohmann_json_VERSION}" 3.11)
find_package(Boost CONFIG REQUIRED COMPONENTS filesystem iostreams GLOBAL)
find_path(GNUPLOT_IOSTREAM_INCLUDE_DIR gnuplot-iostream.h REQUIRED)

infall_library(verify
  checks/check.cpp checks/check_table.cpp checks/results.cpp
  figures/axes.cpp figures/description.cpp figures/figure.cpp figures/figure_files.cpp
  figures/figure_table.cpp figures/gnuplot.cpp figures/label.cpp figures/layout.cpp
  figures/palette.cpp figures/picture_faults.cpp figures/residuals.cpp figures/scale.cpp
  figures/script.cpp
  tables/cells.cpp tables/columns.cpp tables/ecsv.cpp tables/foreign_history.cpp tables/header.cpp
  tables/ramses.cpp tables/restarts.cpp tables/rows.cpp tables/sink_file.cpp
  tables/sink_history.cpp tables/table.cpp
  gas/gas_reader.cpp gas/mesh_file.cpp gas/particle_file.cpp gas/snapshot.cpp
  gas/gadget_rows.cpp gas/gas_columns.cpp gas/gas_rows.cpp gas/gas_totals.cpp
  gas/gas_file.cpp gas/hdf5_grid.cpp gas/hdf5_rows.cpp gas/text_rows.cpp
  runs/foreign_budgets.cpp runs/foreign_gas.cpp runs/plausible_units.cpp
  runs/run_folder.cpp runs/run_tree.cpp
  measures/maps.cpp measures/periodic.cpp measures/profiles.cpp measures/smoothing.cpp
  measures/statistics.cpp
  report/attachments.cpp report/html.cpp report/junit.cpp report/report.cpp
  regression/baseline.cpp regression/changes.cpp regression/overlay.cpp
  regression/presentation.cpp regression/record.cpp
  study/convergence.cpp study/invariance.cpp study/key_roles.cpp study/presentation.cpp
  study/study.cpp)
target_include_directories(infall_verify SYSTEM PRIVATE ${GNUPLOT_IOSTREAM_INCLUDE_DIR})
target_link_libraries(infall_verify
  PUBLIC infall::common
  PRIVATE infall::storage nlohmann_json::nlohmann_json Boost::filesystem Boost::iostreams
          ZLIB::ZLIB)

# GCC 12 warns falsely about nested designated initialisers, which is how figures are written.
# The second option lets clang-tidy accept the first.
target_compile_options(infall_verify INTERFACE
  $<BUILD_INTERFACE:$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>>
  $<BUILD_INTERFACE:$<$<CXX_COMPILER_ID:GNU>:-Wno-unknown-warning-option>>)
