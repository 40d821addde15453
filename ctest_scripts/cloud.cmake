infall_cases(cloud core file driven-box)

# cloud_variant(CASE NAME PRESET KEY=VALUE...) is a run away from the presets, with the label standard.
function(cloud_variant case name preset)
  list(TRANSFORM ARGN PREPEND "--set=")
  infall_run(cloud ${case}.${name} ${preset} --case ${case} ${ARGN})
  set_tests_properties(cloud.${case}.${name}.${preset} PROPERTIES LABELS standard)
endfunction()

cloud_variant(core cusp quick problem.profile=power-law problem.density_exponent=2
              problem.rotational_energy_ratio=0.04 "run.end_time=0.8 tff")
cloud_variant(core unbound quick problem.mach=10)
cloud_variant(core ideal quick gas.equation_of_state=ideal problem.mach=1)
cloud_variant(core sph quick run.method=sph problem.profile=bonnor-ebert problem.mach=1.5
              problem.rotational_energy_ratio=0.05)
cloud_variant(file sph quick run.method=sph)
foreach(preset quick standard)
  cloud_variant(driven-box compressive ${preset} problem.solenoidal_weight=0)
endforeach()
cloud_variant(driven-box mixed quick problem.solenoidal_weight=0.5 problem.mach=3)
cloud_variant(driven-box ideal quick gas.equation_of_state=ideal problem.mass_to_flux=3)

foreach(example binary magnetised-clump turbulent-box)
  infall_run(cloud example.${example} quick
             ${PROJECT_SOURCE_DIR}/problems/cloud/examples/${example}.toml)
  set_tests_properties(cloud.example.${example}.quick PROPERTIES LABELS standard)
endforeach()

set(coarse --set mesh.base_cells=16 --set mesh.levels=1)
infall_control(cloud no-sinks "unresolved collapsing mass|unresolved mass outside"
               --set mesh.base_cells=16 --set sinks.creation=false --set "run.end_time=1.1 tff")
infall_control(cloud high-threshold "cells per Jeans length at a sink" ${coarse}
               --set sinks.density_threshold=3e-16)
infall_control(cloud late-refinement "cells per Jeans length, coarse" --set mesh.base_cells=16
               --set refinement.jeans_cells=2)
infall_control(cloud no-cleaning "divergence below the threshold" --case driven-box
               --set mesh.base_cells=16 --set "problem.mass=1 Msun" --set problem.mass_to_flux=0.2
               --set field.cleaning=false)
infall_doctored(cloud core budgets
                "change of momentum|change of angular momentum|mass from floors"
                history.csv:px:+1e30 history.csv:lz:+1e54 history.csv:floor_mass:+1e25)
infall_doctored(cloud core other-core "first mass|first angular momentum" config.toml:mass:2.1e33
                config.toml:angular_velocity:1e-13)
infall_doctored(cloud core other-dispersion "first Mach number" config.toml:velocity_dispersion:1e4)
infall_doctored(cloud core.ideal heating "change of energy" history.csv:thermal_energy:*1.05)
infall_doctored(cloud file other-file "mass mapped|momentum mapped" config.toml:mass:2.2e33
                config.toml:momentum:[1e30,0,0])
infall_doctored(cloud driven-box other-force "compressive share|outside its band|first kinetic"
                snapshot_0001.h5:velx:*1.1 config.toml:wave_number:1.5)
infall_doctored(cloud driven-box other-turbulence "Mach number|injected power"
                snapshot_*.h5:velx:*1.2 history.csv:driving_energy:*1.5)
infall_doctored(cloud driven-box.compressive other-mixture "compressive share|b in ln|variance of ln"
                config.toml:solenoidal_weight:1.0)
infall_doctored(cloud driven-box.ideal lost-work "energy gained" history.csv:driving_energy:*1.001)

set_tests_properties(cloud.control.no-sinks cloud.control.high-threshold
  cloud.control.late-refinement cloud.control.no-cleaning cloud.control.heating
  cloud.control.other-mixture cloud.control.lost-work PROPERTIES LABELS standard)
