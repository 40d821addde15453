infall_cases(bonnor-ebert low-threshold high-threshold subcritical runaway)

infall_run(bonnor-ebert other-sphere quick --set problem.xi_max=9 --set problem.overdensity=1.3
           --set problem.density=2e-20 --set "problem.sound_speed=0.3 km/s")
# So near its equilibrium, the sphere's time errs by more than the default's tolerance.
infall_run(bonnor-ebert marginal quick --set problem.xi_max=8 --set problem.overdensity=1.05)
infall_run(bonnor-ebert light quick --set problem.xi_max=2 --set problem.overdensity=4
           --set problem.duration=0.3)

infall_run(bonnor-ebert runaway-one-step standard --case runaway --set step.per_level=false)
infall_run(bonnor-ebert runaway-slow standard --case runaway --set problem.overdensity=1.1)
infall_control(bonnor-ebert runaway.heating "pace of|central density|density profile|velocity profile"
               --case runaway --set mesh.levels=8 --set gas.equation_of_state=ideal --set gas.gamma=1.02)
infall_doctored(bonnor-ebert runaway runaway.shallow "levels of refinement" config.toml:levels:13)

set(heating --set gas.equation_of_state=ideal --set gas.gamma=1.03
            --set run.companions=false)
infall_control(bonnor-ebert heating "tau of collapse" ${heating})
infall_control(bonnor-ebert no-self-gravity "central density error" --case subcritical
               --set gravity.self_gravity=false --set mesh.base_cells=16)
infall_control(bonnor-ebert no-creation "sinks formed" --set sinks.creation=false
               --set mesh.base_cells=16 --set run.max_steps=400)
infall_doctored(bonnor-ebert low-threshold light-sink "sink mass error" sinks.csv:mass:*0.9)
infall_doctored(bonnor-ebert low-threshold no-convergence "order of"
                companions/coarse/history.csv:time:*0.97)
infall_doctored(bonnor-ebert low-threshold kick "change of momentum" history.csv:px:+1e27)
