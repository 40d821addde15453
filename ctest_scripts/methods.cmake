infall_cases(methods sod isothermal-shock sound-wave jeans-wave jeans-growth poisson-sphere
             poisson-face poisson-mode free-fall contact colliding-flows moving-sink
             creation accretion evrard)

# methods_variant(CASE NAME KEY=VALUE...) is a gate away from the presets.
function(methods_variant case name)
  list(TRANSFORM ARGN PREPEND "--set=")
  infall_run(methods ${case}.${name} quick --case ${case} ${ARGN})
endfunction()

methods_variant(sound-wave alone mesh.levels=0 mesh.block_cells=16 run.companions=false)
# A preset has a step for each level where that is faster and as accurate. These go the other way.
foreach(case sound-wave jeans-wave jeans-growth)
  methods_variant(${case} per-level step.per_level=true)
endforeach()
methods_variant(evrard one-step step.per_level=false)
methods_variant(jeans-growth long problem.jeans_lengths=30)
methods_variant(poisson-sphere corner "problem.offset=[0.35,0.35,-0.35]" problem.radius=0.15)
methods_variant(poisson-sphere three-levels mesh.levels=2 mesh.block_cells=16)
methods_variant(contact hotter problem.contrast=1e4 mesh.base_cells=16)
methods_variant(moving-sink refined mesh.levels=1 refinement.jeans_cells=8 run.end_time=4e12)
methods_variant(creation at-rest "problem.bulk_velocity=[0,0,0]")
methods_variant(accretion at-rest "problem.bulk_velocity=[0,0,0]")

# methods_control(CASE FAULT CHECKS KEY=VALUE...). Any change of resolution or end time here is one
# with which the named checks pass without the fault.
function(methods_control case fault checks)
  list(TRANSFORM ARGN PREPEND "--set=")
  infall_control(methods ${case}.${fault} ${checks} --case ${case} ${ARGN})
endfunction()

set(tube_errors "shift [base cells]|L1 error [base cells]|shift, adaptive|L1 error, adaptive")
methods_control(sod wrong-gamma ${tube_errors} mesh.base_cells=128 gas.gamma=1.6)
methods_control(sod slightly-wrong-gamma "order of" mesh.base_cells=128 gas.gamma=1.42)
methods_control(sod shock-missed "level at the shock" mesh.base_cells=128 refinement.shock_jump=10)
methods_control(sod layer-missed "levels in the mesh" mesh.base_cells=32 run.companions=false)
methods_control(isothermal-shock ideal-gas "${tube_errors}|order of" gas.equation_of_state=ideal)
methods_control(isothermal-shock walls-on-one-axis "between axes" mesh.boundary_y=reflecting)

set(wave_errors "density error / amplitude|velocity error / amplitude")
set(wave_orders "order of the density|order of the velocity")
methods_control(sound-wave wrong-gamma ${wave_errors} mesh.base_cells=32 gas.gamma=1.6)
methods_control(sound-wave slightly-wrong-gamma ${wave_orders} mesh.base_cells=32 gas.gamma=1.65)
foreach(case jeans-wave jeans-growth)
  methods_control(${case} no-gravity "${wave_errors}|${wave_orders}" mesh.base_cells=32
                  gravity.self_gravity=false)
endforeach()

set(periodic_box mesh.boundary_x=periodic mesh.boundary_y=periodic mesh.boundary_z=periodic)
set(gravity_checks
    "force error / peak|potential error / peak|order of the mean force|order of the largest force")
methods_control(poisson-sphere periodic ${gravity_checks} ${periodic_box})
methods_control(poisson-face periodic ${gravity_checks} ${periodic_box})
methods_control(poisson-mode isolated ${gravity_checks} gravity.boundary=isolated)

methods_control(free-fall periodic
                "relative density|relative velocity|order of the contraction"
                mesh.base_cells=64 ${periodic_box})
methods_control(evrard no-work "change of energy" gravity.conserves_energy=false)
methods_control(evrard wrong-gamma "kinetic energy|thermal energy|potential energy|enclosed mass"
                gas.gamma=1.5)
methods_control(contact gravity "Mach number  |density  |Mach number, ideal|density, ideal"
                run.end_time=1e11 gravity.self_gravity=true)

methods_control(colliding-flows threshold-only "sinks formed" run.end_time=5e10 run.companions=false
                sinks.checks.converging=false sinks.checks.potential_minimum=false
                sinks.checks.jeans=false sinks.checks.bound=false)
foreach(check refinement proximity converging potential_minimum jeans bound)
  methods_control(colliding-flows no-${check} "with ${check} alone" sinks.checks.${check}=false)
endforeach()
methods_control(colliding-flows high-threshold "density / threshold|with the checks off"
                sinks.density_threshold=1e-19)
methods_control(colliding-flows ideal-gas "without gravity" gas.equation_of_state=ideal)

# Each clump meets all conditions but one, so it forms a sink with just that check off.
methods_control(creation no-refinement "unrefined clump" sinks.checks.refinement=false)
methods_control(creation no-proximity "beside a sink" sinks.checks.proximity=false)
methods_control(creation no-converging "diverging clump" sinks.checks.converging=false)
methods_control(creation no-potential "on a slope" sinks.checks.potential_minimum=false)
methods_control(creation no-jeans "hot clump" sinks.checks.jeans=false)
methods_control(creation no-bound "spinning clump" sinks.checks.bound=false)
methods_control(creation low-threshold "thin clump|of the mass" sinks.density_threshold=5e-16)
methods_control(creation high-threshold "collapsing clump" sinks.density_threshold=1.5e-15)

set(intake "of the mass|centre of mass|of the momentum|angular momentum")
methods_control(accretion wide-radius "${intake}|thin gas" sinks.accretion_cells=3)
methods_control(accretion none "unbound gas|outflowing gas|heavier sink" sinks.accretion=false)
infall_doctored(methods creation creation.less-spin "angular momentum" sinks.csv:spin_z:*0.99)

methods_control(moving-sink cic "momentum drift" run.end_time=4e12 sinks.gas_force=cic)
methods_control(moving-sink no-ewald "first acceleration" run.end_time=1e11 gravity.boundary=isolated)
methods_control(moving-sink no-encounter "momentum exchanged" run.end_time=1e11)

infall_test(methods.companions gate ${CMAKE_CURRENT_SOURCE_DIR}/companions.sh
            $<TARGET_FILE:infall-methods> $<TARGET_FILE:infall> ${INFALL_RUNS}/methods.companions)
