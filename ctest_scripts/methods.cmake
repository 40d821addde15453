infall_cases(methods sod isothermal-shock sound-wave jeans-wave jeans-growth poisson-sphere
             poisson-face poisson-mode free-fall contact colliding-flows moving-sink)

# methods_control(CASE FAULT CHECK KEY=VALUE...). Any change of resolution or end time here is one
# with which the named check passes without the fault.
function(methods_control case fault check)
  list(TRANSFORM ARGN PREPEND "--set=")
  infall_control(methods ${case}.${fault} ${check} --case ${case} ${ARGN})
endfunction()

methods_control(sod wrong-gamma "shift, adaptive" mesh.base_cells=128 gas.gamma=1.5)
methods_control(sod slightly-wrong-gamma "order of" mesh.base_cells=128 gas.gamma=1.42)
methods_control(sod shock-missed "level at the shock" mesh.base_cells=128 refinement.shock_jump=10)
methods_control(sod layer-missed "levels in the mesh" mesh.base_cells=32 run.companions=false)
methods_control(isothermal-shock ideal-gas "L1 error, adaptive" gas.equation_of_state=ideal)
methods_control(isothermal-shock walls-on-one-axis "between axes" mesh.boundary_y=reflecting)

methods_control(sound-wave wrong-gamma "density error / amplitude" mesh.base_cells=32 gas.gamma=1.6)
methods_control(sound-wave slightly-wrong-gamma "order of" mesh.base_cells=32 gas.gamma=1.65)
methods_control(jeans-wave no-gravity "velocity error / amplitude" mesh.base_cells=32
                gravity.self_gravity=false)
methods_control(jeans-growth no-gravity "density error / amplitude" mesh.base_cells=32
                gravity.self_gravity=false)

set(periodic_box mesh.boundary_x=periodic mesh.boundary_y=periodic mesh.boundary_z=periodic)
methods_control(poisson-sphere periodic "force error / peak" ${periodic_box})
methods_control(poisson-face periodic "order of the largest force" ${periodic_box})
methods_control(poisson-mode isolated "potential error / peak" gravity.boundary=isolated)

methods_control(free-fall periodic "relative density error" ${periodic_box})
methods_control(free-fall stiff-gas "order of" gas.equation_of_state=ideal gas.gamma=8)
methods_control(contact gravity "largest Mach number" run.end_time=1e11 gravity.self_gravity=true)

methods_control(colliding-flows threshold-only "sinks formed" run.end_time=5e10
                sinks.checks.converging=false sinks.checks.potential_minimum=false
                sinks.checks.jeans=false sinks.checks.bound=false)
methods_control(colliding-flows high-threshold "with the checks off" sinks.density_threshold=1e-19)
methods_control(colliding-flows ideal-gas "g/cm^3" gas.equation_of_state=ideal)

methods_control(moving-sink cic "momentum drift" run.end_time=4e12 sinks.gas_force=cic)
methods_control(moving-sink no-ewald "first acceleration" run.end_time=1e11 gravity.boundary=isolated)

infall_test(methods.companions gate ${CMAKE_CURRENT_SOURCE_DIR}/companions.sh
            $<TARGET_FILE:infall-methods> $<TARGET_FILE:infall> ${INFALL_RUNS}/methods.companions)
