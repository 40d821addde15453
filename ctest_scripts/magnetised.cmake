infall_cases(magnetised alfven-wave shock-tube field-loop c-shock alfven-damping core
             subcritical-core)

# magnetised_variant(CASE NAME KEY=VALUE...) is a gate away from the presets.
function(magnetised_variant case name)
  list(TRANSFORM ARGN PREPEND "--set=")
  infall_run(magnetised ${case}.${name} quick --case ${case} ${ARGN})
endfunction()

# This cloud's sheet passes the density threshold, and the magnetic energy turns it away.
set(dense_sheet problem.mass_to_flux=0.5 problem.sound_speed=1.2e4 "run.end_time=1.4 tff"
                "run.snapshot_times=[]")
magnetised_variant(subcritical-core dense-sheet ${dense_sheet})
magnetised_variant(core near-critical problem.mass_to_flux=1.35)
magnetised_variant(subcritical-core near-critical problem.mass_to_flux=0.9)
magnetised_variant(core one-step step.per_level=false)
magnetised_variant(alfven-wave per-level step.per_level=true)
infall_run(magnetised alfven-wave.per-level standard --case alfven-wave --set step.per_level=true)
magnetised_variant(shock-tube isothermal problem.gamma=1 mesh.base_cells=128)
magnetised_variant(alfven-damping overdamped problem.wavelength=1.5e16 mesh.levels=0)
# This one fails unless the solution allows for its drift. It takes a minute.
magnetised_variant(c-shock strong problem.alfven_mach=10)
set_tests_properties(magnetised.c-shock.strong.quick PROPERTIES LABELS standard)

# magnetised_control(CASE FAULT CHECKS KEY=VALUE...)
function(magnetised_control case fault checks)
  list(TRANSFORM ARGN PREPEND "--set=")
  infall_control(magnetised ${case}.${fault} ${checks} --case ${case} ${ARGN})
endfunction()

magnetised_control(alfven-wave diffusion
                   "field error / amplitude|velocity error / amplitude|order of the field|order of the velocity"
                   field.ambipolar_diffusion=true field.ion_coefficient=1e-11)
magnetised_control(shock-tube wrong-gamma "shift [base cells]|L1 error [base cells]|order of"
                   mesh.base_cells=128 gas.gamma=1.2)
magnetised_control(field-loop no-cleaning "late divergence" field.cleaning=false)
magnetised_control(c-shock no-diffusion "of the density|of the transverse field|of the velocity"
                   mesh.base_cells=64 field.ambipolar_diffusion=false)
magnetised_control(alfven-damping no-diffusion "damping rate [1/s]" field.ambipolar_diffusion=false)
magnetised_control(core no-gravity "sinks formed" problem.mass_to_flux=5 mesh.base_cells=16
                   gravity.self_gravity=false)
magnetised_control(subcritical-core no-energy-checks "sinks formed" ${dense_sheet}
                   sinks.checks.jeans=false sinks.checks.bound=false)

infall_doctored(magnetised alfven-wave divergence "divergence error|order of the divergence"
                history.csv:divergence_error:*10)
infall_doctored(magnetised shock-tube other-field "between axes|divergence error"
                snapshot_*.h5:magy:*1.001 history.csv:divergence_error:+1e-9)
infall_doctored(magnetised field-loop growth "L1 error|highest energy" snapshot_*.h5:magx:*2
                history.csv:magnetic_energy:*1.2)
infall_doctored(magnetised field-loop decay "loss of energy|field along the axis"
                history.csv:magnetic_energy:*0.7 snapshot_*.h5:magz:+1e-3)
infall_doctored(magnetised c-shock other-drag "of the density|of the transverse velocity"
                config.toml:drag_coefficient:5e13)
infall_doctored(magnetised alfven-damping other-wave "error of the frequency"
                config.toml:angle:20.0)
infall_doctored(magnetised subcritical-core spoilt "first mass-to-flux|divergence below"
                snapshot_*.h5:magz:*1.05 history.csv:divergence_error:+0.05)
