# What `cmake --install` installs: the programs, the manual, and the package for find_package().

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Users' code depends on these, so what they declare may be added to but not changed or removed.
# They may include only each other and the standard library.
set(public_headers
  # Parameters, constants and errors
  common/constants.hpp common/error.hpp common/keys.hpp common/parameters.hpp common/range.hpp
  common/setting.hpp common/text_file.hpp common/units.hpp common/vec3.hpp
  # Reference solutions
  reference/estimate.hpp reference/free_fall.hpp reference/kepler.hpp reference/lane_emden.hpp
  reference/polyline.hpp reference/riemann.hpp reference/shells.hpp reference/shu.hpp
  reference/softened_orbit.hpp reference/spherical_collapse.hpp reference/trajectory.hpp
  reference/alfven_damping.hpp reference/c_shock.hpp reference/mhd_riemann.hpp
  reference/bondi.hpp reference/evrard.hpp reference/friction.hpp reference/larson_penston.hpp
  reference/pythagorean.hpp
  # A run's files, checks, measures and figures
  verify/checks/check.hpp verify/figures/figure.hpp verify/figures/image.hpp
  verify/figures/residuals.hpp
  verify/figures/series.hpp verify/tables/foreign_history.hpp verify/tables/sink_history.hpp
  verify/tables/table.hpp verify/gas/snapshot.hpp verify/runs/run_folder.hpp
  verify/measures/periodic.hpp verify/measures/profiles.hpp verify/measures/statistics.hpp
  # The initial state, and the program that evolves it
  solver/core/box.hpp solver/core/gas_state.hpp solver/core/setup.hpp solver/core/sink.hpp
  suite/problem.hpp suite/problem_main.hpp)

# Further names, each of which includes the public header with the same file name. They stay for good.
set(forwarding_headers
  verify/check.hpp verify/figure.hpp verify/foreign_history.hpp verify/image.hpp verify/profiles.hpp
  verify/run_folder.hpp verify/series.hpp verify/sink_history.hpp verify/snapshot.hpp
  verify/statistics.hpp verify/table.hpp
  solver/evolve/setup.hpp solver/hydro/gas_state.hpp solver/mesh/box.hpp solver/sinks/sink.hpp
  cli/problem.hpp cli/problem_main.hpp)

# Names such as "common/constants.hpp" would clash with a user's own, so they gain "infall/".
set(header_folder ${CMAKE_INSTALL_INCLUDEDIR}/infall)
foreach(header ${public_headers})
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${header_folder}/${folder})
endforeach()
string(CONFIGURE [=[
  set(folder "@header_folder@")
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  foreach(header @public_headers@)
    file(READ "@PROJECT_SOURCE_DIR@/${header}" text)
    string(REPLACE "#include \"" "#include \"infall/" text "${text}")
    file(WRITE "$ENV{DESTDIR}${folder}/${header}" "${text}")
  endforeach()]=] add_prefix @ONLY)
install(CODE "${add_prefix}")
foreach(header ${forwarding_headers})
  cmake_path(GET header FILENAME name)
  cmake_path(GET header PARENT_PATH folder)
  set(target ${public_headers})
  list(FILTER target INCLUDE REGEX "/${name}$")
  set(file ${PROJECT_BINARY_DIR}/forwarding/${header})
  file(CONFIGURE OUTPUT ${file} CONTENT "#pragma once\n\n#include \"infall/${target}\"\n")
  install(FILES ${file} DESTINATION ${header_folder}/${folder})
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/infall)

# infall_export(PART LIBRARY...) installs libraries that infall-config.cmake loads together.
function(infall_export part)
  foreach(name ${ARGN})
    # A static library passes on all that it links to, but these are only headers, compiled in.
    get_target_property(links infall_${name} INTERFACE_LINK_LIBRARIES)
    list(FILTER links EXCLUDE REGEX "Boost::headers|CLI11::|Eigen3::|nlohmann_json::")
    set_target_properties(infall_${name} PROPERTIES
      EXPORT_NAME ${name} INTERFACE_LINK_LIBRARIES "${links}")
    target_compile_features(infall_${name} INTERFACE cxx_std_20)
    install(TARGETS infall_${name} EXPORT infall-${part}
            INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  endforeach()
  install(EXPORT infall-${part} NAMESPACE infall:: DESTINATION ${package_folder})
endfunction()

infall_export(common common)
infall_export(reference reference)
infall_export(verify storage verify)
infall_export(solver setup solver judge program)
write_basic_package_version_file(infall-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/infall-config.cmake ${PROJECT_BINARY_DIR}/infall-config-version.cmake
        DESTINATION ${package_folder})

# The programs find libraries in unusual places, such as a cluster's modules, as they did when built.
get_property(programs GLOBAL PROPERTY INFALL_PROBLEM_PROGRAMS)
set_target_properties(infall ${programs} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS infall ${programs})
install(DIRECTORY problems/cloud/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/infall)
