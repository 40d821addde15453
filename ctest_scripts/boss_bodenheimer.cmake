infall_cases(boss-bodenheimer binary confined)

infall_control(boss-bodenheimer small-box "change of angular momentum" --set mesh.base_cells=32
               --set mesh.levels=1 --set "mesh.box_size=[1.1e17,1.1e17,1.1e17]")
infall_doctored(boss-bodenheimer binary unequal-pair "mass difference" sinks.csv:mass:*1.02)
infall_doctored(boss-bodenheimer binary shifted-pair "midpoint" sinks.csv:x:+5e14)
infall_doctored(boss-bodenheimer binary late-sink "delay of the second" sinks.csv:time:*1.01)
infall_doctored(boss-bodenheimer binary other-spin "initial angular momentum"
                config.toml:angular_velocity:7.4e-13)
# The quick run, whose sinks form early, passed off as one with the paper's sinks.
infall_doctored(boss-bodenheimer binary early-pair "time of formation"
                config.toml:accretion_radius:5.84e14 config.toml:density_threshold:1e-14)
