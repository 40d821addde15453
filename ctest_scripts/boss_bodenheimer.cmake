infall_cases(boss-bodenheimer binary confined)

# A wider sink forms on the axis from cells that tie, and the pair after it.
infall_run(boss-bodenheimer wide-sinks quick --set sinks.accretion_cells=4)
# Half the angular momentum leaves the box, and no sink forms.
infall_run(boss-bodenheimer fast-spin quick --case confined --set problem.angular_velocity=1.6e-12)

infall_control(boss-bodenheimer no-sinks "densest gas" --case confined --set mesh.levels=2
               --set problem.angular_velocity=5e-13 --set sinks.creation=false
               --set "run.end_time=1.2 tff")
infall_control(boss-bodenheimer soft-sinks "sinks formed" --set sinks.softening_radius=4.67e15)
set_tests_properties(boss-bodenheimer.control.soft-sinks PROPERTIES LABELS standard)
infall_doctored(boss-bodenheimer binary light-sinks "share of the core" history.csv:sink_mass:*0.9)
infall_doctored(boss-bodenheimer binary heavy-sinks "share of the core" sinks.csv:mass:+6e34)
infall_doctored(boss-bodenheimer binary torque "change of angular momentum"
                history.csv:boundary_lz:+2e52)
infall_doctored(boss-bodenheimer binary unequal-pair "mass difference" sinks.csv:mass:*1.02)
infall_doctored(boss-bodenheimer binary shifted-pair "midpoint" sinks.csv:x:+5e14)
infall_doctored(boss-bodenheimer binary late-sink "delay of the second" sinks.csv:time:*1.01)
infall_doctored(boss-bodenheimer binary other-spin "initial angular momentum"
                config.toml:angular_velocity:7.4e-13)
# The quick run, whose sinks form early, passed off as one with the paper's sinks.
infall_doctored(boss-bodenheimer binary early-pair "time of formation"
                config.toml:accretion_radius:5.84e14 config.toml:density_threshold:1e-14)
infall_run(boss-bodenheimer noise quick --case confined --set problem.noise=0.03)
# Its sinks form early, so their discs have longer to lose angular momentum.
infall_run(boss-bodenheimer strong-bar quick --case confined --set problem.perturbation=0.5)
set_tests_properties(boss-bodenheimer.noise.quick boss-bodenheimer.strong-bar.quick PROPERTIES LABELS standard)
