# What a problem needs to describe its initial state. It has no MPI, so the checks may link to it.
infall_library(setup core/field_config.cpp core/setup.cpp)
target_link_libraries(infall_setup PUBLIC infall::common)

if(NOT INFALL_MPI)
  return()
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Boost 1.74 CONFIG REQUIRED)
find_library(P4EST_LIBRARY p4est REQUIRED)
find_library(SC_LIBRARY sc REQUIRED)
find_path(P4EST_INCLUDE_DIR p8est.h REQUIRED)
infall_require_one_mpi(${MPI_CXX_LIBRARIES} HDF5::HDF5 ${P4EST_LIBRARY} SUNDIALS::core_shared)
block()
  set(CMAKE_REQUIRED_INCLUDES ${P4EST_INCLUDE_DIR})
  infall_require_source(P4EST "p4est 2.2 or later, built with MPI" [[
    #include <p8est_extended.h>
    #ifndef P4EST_ENABLE_MPI
    #error "It was built without MPI."
    #endif
    int main() { return p8est_connectivity_new_brick(1, 1, 1, 0, 0, 0) == nullptr; }]]
    ${P4EST_LIBRARY} ${SC_LIBRARY} MPI::MPI_CXX)
endblock()

infall_library(solver
  parallel/cgroup.cpp parallel/exact_sum.cpp parallel/launcher.cpp parallel/mailbox.cpp
  parallel/memory.cpp parallel/ranks.cpp parallel/team_size.cpp parallel/threads.cpp
  core/accounts.cpp core/diagnostics.cpp core/domain.cpp core/equation_of_state.cpp
  core/gravity_config.cpp core/shared_config.cpp core/sink_config.cpp
  gravity/ewald.cpp gravity/octree.cpp gravity/tree_gravity.cpp gravity/tree_walk.cpp
  sinks/bondi.cpp sinks/creation.cpp sinks/creation_checks.cpp sinks/merging.cpp sinks/nbody.cpp
  io/checkpoint.cpp io/checkpoint_header.cpp io/files.cpp io/folder_lock.cpp io/histories.cpp
  amr/mesh/forest.cpp amr/mesh/halo.cpp amr/mesh/mesh.cpp amr/mesh/neighbourhood.cpp
  amr/mesh/transfer.cpp amr/mesh/tree.cpp
  amr/gas/ambipolar.cpp amr/gas/cell_state.cpp amr/gas/field_measures.cpp amr/gas/gas_solver.cpp
  amr/gas/forecast.cpp amr/gas/mixing.cpp amr/gas/ripples.cpp
  amr/gas/gravity_work.cpp amr/gas/mhd_pencil.cpp amr/gas/pencil.cpp amr/gas/sweep_plan.cpp
  amr/poisson/bottom_solver.cpp amr/poisson/cell_shapes.cpp amr/poisson/cell_tree.cpp
  amr/poisson/hierarchy.cpp amr/poisson/isolated_walls.cpp amr/poisson/multigrid.cpp
  amr/poisson/region_solver.cpp amr/poisson/self_gravity.cpp
  amr/sinks/accretion.cpp amr/sinks/block_coupling.cpp amr/sinks/creation.cpp
  amr/sinks/gas_interaction.cpp amr/sinks/level_pulls.cpp amr/sinks/potential_energy.cpp
  amr/sinks/bondi_hoyle_recipe.cpp amr/sinks/flux_recipe.cpp amr/sinks/ghost_cells_recipe.cpp
  amr/sinks/hybrid_recipe.cpp amr/sinks/threshold_recipe.cpp
  amr/sources/alfven_limit.cpp amr/sources/driving.cpp amr/sources/forcing.cpp
  amr/sources/mode_kick.cpp amr/sources/source_term.cpp
  amr/momentum_balance.cpp amr/schedule.cpp
  amr/checkpoint.cpp amr/config.cpp amr/diagnostics.cpp amr/refinement.cpp amr/simulation.cpp
  amr/initial_gas.cpp amr/snapshot.cpp
  sph/accretion.cpp sph/boundaries.cpp sph/box_lattice.cpp sph/checkpoint.cpp sph/cloud_lattice.cpp
  sph/config.cpp sph/creation.cpp sph/hydro.cpp sph/neighbours.cpp sph/particle_snapshot.cpp
  sph/particles.cpp sph/placement.cpp sph/simulation.cpp sph/sink_forces.cpp sph/smoothing.cpp
  sph/snapshot.cpp
  run/cloud_in_box.cpp run/config.cpp run/idle_keys.cpp run/initial_particles.cpp run/method.cpp
  run/forecast.cpp run/progress.cpp run/run.cpp)
# These take a block through the same instructions on whichever rank it lies, so they may fuse
# multiplications with additions.
set_source_files_properties(amr/poisson/isolated_walls.cpp amr/poisson/multigrid.cpp
  gravity/tree_gravity.cpp gravity/tree_walk.cpp amr/sinks/block_coupling.cpp sph/hydro.cpp
  sph/neighbours.cpp amr/sources/mode_kick.cpp
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
target_include_directories(infall_solver SYSTEM PRIVATE ${P4EST_INCLUDE_DIR})
target_link_libraries(infall_solver
  PUBLIC infall::setup OpenMP::OpenMP_CXX
  PRIVATE infall::storage Boost::headers MPI::MPI_CXX ${P4EST_LIBRARY} ${SC_LIBRARY})
