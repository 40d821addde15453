infall_cases(accretion bondi bondi-hoyle disc friction invariance)

# accretion_variant(CASE NAME PRESET LABEL KEY=VALUE...)
function(accretion_variant case name preset label)
  list(TRANSFORM ARGN PREPEND "--set=")
  infall_run(accretion ${case}.${name} ${preset} --case ${case} ${ARGN})
  set_tests_properties(accretion.${case}.${name}.${preset} PROPERTIES LABELS ${label})
endfunction()

set(recipe sinks.accretion_recipe)
foreach(cells 0.1 10)
  accretion_variant(bondi bondi-hoyle.${cells} quick gate ${recipe}=bondi-hoyle
                    problem.bondi_cells=${cells})
endforeach()
accretion_variant(bondi ghost-cells quick gate ${recipe}=ghost-cells)
accretion_variant(bondi flux quick gate ${recipe}=flux)
accretion_variant(bondi hybrid quick gate ${recipe}=hybrid problem.bondi_cells=1.7 problem.gamma=1.3
                  "problem.offset=[7e16,-3e16,5e16]" "problem.mass=2 Msun")

# The sweeps. Where a recipe cannot give Bondi's rate, its check is a known failure with a bound.
# Like `infall recipes`, they take one step for all levels.
set(one_step step.per_level=false)
foreach(name threshold bondi-hoyle flux ghost-cells hybrid)
  foreach(cells 0.1 0.3 1 3 10)
    accretion_variant(bondi ${name}.${cells} standard standard ${one_step} ${recipe}=${name}
                      problem.bondi_cells=${cells})
  endforeach()
  foreach(mach 0.5 1.5 3)
    accretion_variant(bondi-hoyle ${name}.${mach} quick standard ${one_step} ${recipe}=${name} problem.mach=${mach})
  endforeach()
  accretion_variant(invariance ${name} quick standard ${one_step} ${recipe}=${name})
  accretion_variant(invariance ${name}.unresolved quick standard ${one_step} ${recipe}=${name}
                    problem.bondi_cells=0.1)
  accretion_variant(disc ${name} quick standard ${one_step} ${recipe}=${name})
  foreach(run sis-shu:collapse sis-shu:expansion-wave sis-shu:larson-penston
              bonnor-ebert:low-threshold)
    string(REPLACE ":" ";" run ${run})
    list(GET run 0 problem)
    list(GET run 1 case)
    infall_run(${problem} ${case}.${name} quick --case ${case} --set ${one_step}
               --set ${recipe}=${name})
    set_tests_properties(${problem}.${case}.${name}.quick PROPERTIES LABELS standard)
  endforeach()
endforeach()
foreach(cells 0.1 1 3 10)
  accretion_variant(bondi hybrid.adiabatic.${cells} standard standard ${one_step} ${recipe}=hybrid
                    problem.gamma=1.4 problem.bondi_cells=${cells})
endforeach()

infall_control(accretion wide-softening "accretion rate" --set sinks.softening_radius=4e17)
infall_control(accretion wrong-gamma "accretion rate" --set ${recipe}=hybrid
               --set problem.bondi_cells=1 --set problem.gamma=1.2 --set gas.gamma=1.3)
infall_doctored(accretion bondi dense-gas "density profile" snapshot_0001.h5:dens:*1.05)
infall_doctored(accretion bondi-hoyle other-wind "interpolation" config.toml:density:2e-28)
infall_doctored(accretion bondi-hoyle frame "if the sink moves"
                companions/moving-sink/sinks.csv:time:*0.85)
infall_doctored(accretion invariance changes "after a boost|after a shift|beside a level"
                companions/*/sinks.csv:time:*0.95)
infall_doctored(accretion disc no-convergence "order of" companions/coarse/sinks.csv:time:*6)
infall_doctored(accretion disc no-spin "spin / that" sinks.csv:spin_z:*0)
infall_doctored(accretion disc torque "change of angular momentum" history.csv:lz:*0.97)
infall_control(accretion greedy-disc "accreted share of the disc" --case disc
               --set sinks.accretion_cells=7 --set sinks.density_threshold=1e-33
               --set run.companions=false)
infall_control(accretion soft-friction "drag" --case friction --set sinks.softening_radius=3e21)

infall_test(tool.recipes gate $<TARGET_FILE:infall> recipes --only "Bondi, r_B = 0.1"
            --runs ${INFALL_RUNS}/recipes-unresolved)
set_tests_properties(tool.recipes PROPERTIES PASS_REGULAR_EXPRESSION
                     "Δx . .[0-9]+% . −1.4% . −100% . .[0-9]+% . 0.00%")
infall_test(accretion.table standard $<TARGET_FILE:infall> recipes --runs ${INFALL_RUNS}/recipes)
