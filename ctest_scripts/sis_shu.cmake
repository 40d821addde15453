infall_cases(sis-shu collapse expansion-wave larson-penston)

foreach(preset quick standard)
  infall_run(sis-shu wave-A2.2 ${preset} --case expansion-wave --set problem.instability=2.2)
  infall_run(sis-shu wave-A3 ${preset} --case expansion-wave --set problem.instability=3)
endforeach()
# The default case, at an A where it would form no sink if it began from the singular sphere.
infall_run(sis-shu A2.2 quick --set problem.density=2.8912e-19)
set_tests_properties(sis-shu.A2.2.quick PROPERTIES LABELS standard)

foreach(preset quick standard)
  infall_run(sis-shu off-centre ${preset} --set "problem.offset=[7.3e15,-3.1e15,1.7e15]")
  infall_run(sis-shu other-cloud ${preset} --set "problem.radius=0.1 pc"
             --set problem.density=1.7e-19 --set "problem.sound_speed=0.3 km/s")
endforeach()
# These would take the gate past ten minutes on a machine without AVX-512. It keeps the moving
# sphere, which is also off the mesh's axes of symmetry.
set_tests_properties(sis-shu.off-centre.quick sis-shu.other-cloud.quick PROPERTIES LABELS standard)

# The default sphere with the density that gives each A. A = 29 is the default itself.
infall_run(sis-shu A4 standard --set problem.density=5.2568e-19)
infall_run(sis-shu A10 standard --set problem.density=1.3142e-18)
infall_run(sis-shu A50 standard --set problem.density=6.5710e-18)

foreach(preset quick standard)
  infall_run(sis-shu one-step ${preset} --case larson-penston --set step.per_level=false)
endforeach()
infall_run(sis-shu collapse-one-step standard --set step.per_level=false)

# The rate must not change when everything moves at Mach 1.
infall_run(sis-shu moving quick --set "problem.bulk_velocity=[13280,7968,5976]")

infall_control(sis-shu no-accretion "accretion rate" --set mesh.levels=1 --set sinks.accretion=false)
infall_control(sis-shu no-self-gravity "sinks formed" --set mesh.levels=1
               --set gravity.self_gravity=false)
infall_control(sis-shu high-threshold "densest gas" --set mesh.levels=1
               --set sinks.density_threshold=1.5e-15)
infall_control(sis-shu heating "temperature" --set mesh.levels=1 --set gas.equation_of_state=ideal
               --set gas.gamma=1.1)
infall_control(sis-shu early-sink "time of formation" --case larson-penston
               --set sinks.density_threshold=1.5e-16 --set sinks.checks.jeans=false
               --set sinks.checks.bound=false)
infall_doctored(sis-shu larson-penston light-sink "accretion rate|sink's mass" sinks.csv:mass:*0.97)
infall_doctored(sis-shu collapse heavy-sink "sink's mass" sinks.csv:mass:+6e34)
# whole_programs/test_tool.py spoils the files of the quick run, for each of its checks in turn.
