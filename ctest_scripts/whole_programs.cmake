# The tests in whole_programs/, which drive the programs as a user does. Each class is one test.

# infall_python_test(NAME MODULE.CLASS [VARIABLE=VALUE]...)
function(infall_python_test name class)
  infall_test(${name} gate ${INFALL_PYTHON} -B -m unittest --verbose ${class})
  set_property(TEST ${name} PROPERTY WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/whole_programs)
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
    INFALL_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} INFALL_MPIEXEC=${MPIEXEC_EXECUTABLE}
    INFALL_RUNS=${INFALL_RUNS} ${ARGN})
endfunction()

# Every problem program gets these, so one without a row in tiny_runs.py or test_settings.py fails.
get_property(programs GLOBAL PROPERTY INFALL_PROBLEM_PROGRAMS)
list(TRANSFORM programs REPLACE "^infall-" "" OUTPUT_VARIABLE problems)
foreach(problem ${problems})
  infall_python_test(${problem}.same_bits test_same_bits.SameBits INFALL_PROBLEM=${problem})
  infall_python_test(${problem}.config test_input.Configuration INFALL_PROBLEM=${problem})
  infall_python_test(${problem}.derived_values test_settings.Following INFALL_PROBLEM=${problem})
  infall_python_test(${problem}.every_key test_every_key.EveryKey INFALL_PROBLEM=${problem})
  set_tests_properties(${problem}.every_key PROPERTIES LABELS standard TIMEOUT 86400)
endforeach()

infall_python_test(source.layers test_source.Layers)
infall_python_test(source.listings test_source.Listings)
infall_python_test(program.saved_config test_settings.SavedFiles)
infall_python_test(program.warnings test_settings.Warnings)
infall_python_test(program.cloud_and_box test_settings.CloudAndBox)
infall_python_test(program.bad_input test_input.BadInput)
infall_python_test(program.output_folder test_input.OutputFolder)
infall_python_test(program.stopping test_long_runs.Stopping)
infall_python_test(program.restarting test_long_runs.Restarting)
infall_python_test(program.batch_jobs test_batch_jobs.BatchJobs)
infall_python_test(program.failures test_long_runs.Failures)
infall_python_test(program.short_amr_run test_files.ShortRun)
infall_python_test(program.energy test_budgets.Energy)
infall_python_test(program.yt test_files.Yt)
infall_python_test(program.yt_thermal test_files.YtThermal)
set_tests_properties(program.yt_thermal PROPERTIES LABELS standard)
infall_python_test(program.stored_runs test_stored_runs.StoredRuns)
infall_python_test(program.sph test_sph.Particles)
infall_python_test(tool.reference test_tool.References)
infall_python_test(tool.study test_study.Simulated)
infall_python_test(tool.study_grades test_study.Graded)
infall_python_test(tool.check test_tool.CheckAgain)
infall_python_test(sis-shu.grading test_grading.SisShu)
infall_python_test(bonnor-ebert.grading test_grading.BonnorEbert)
infall_python_test(orbits.grading test_grading.Orbits)
infall_python_test(accretion.grading test_grading_accretion.Accretion)
infall_python_test(sis-shu.grading.larson-penston test_grading_accretion.LarsonPenston)
infall_python_test(sis-shu.grading.gas test_grading_gas.Formats)
set_tests_properties(sis-shu.grading.gas PROPERTIES FIXTURES_REQUIRED sis-shu.collapse.quick)
infall_python_test(sis-shu.grading.bad_gas test_grading_gas.BadGas)
infall_python_test(sis-shu.grading.much_gas test_grading_gas.TenMillionCells)
set_tests_properties(sis-shu.grading.much_gas PROPERTIES LABELS standard)
set(graded_runs boss-bodenheimer.binary cluster.cluster cluster.cluster.sph accretion.bondi
    accretion.disc bonnor-ebert.subcritical magnetised.core methods.moving-sink methods.creation
    methods.accretion methods.colliding-flows)
list(TRANSFORM graded_runs APPEND .quick)
infall_python_test(tool.grading_every_problem test_grading_problems.OwnRuns)
infall_python_test(tool.grading_every_figure test_grading_problems.Figures)
set_tests_properties(tool.grading_every_problem tool.grading_every_figure PROPERTIES
  FIXTURES_REQUIRED "${graded_runs}")
set_tests_properties(tool.grading_every_figure PROPERTIES LABELS standard)
infall_python_test(cloud.files test_cloud_files.Basics)
infall_python_test(cloud.kinds_of_files test_cloud_files.Kinds)
infall_python_test(cloud.large_file test_cloud_files.Large)
infall_python_test(cloud.cores test_cloud.Core)
infall_python_test(cloud.driving test_cloud.DrivenBox)
set_tests_properties(cloud.kinds_of_files cloud.large_file cloud.cores cloud.driving
                     PROPERTIES LABELS standard)
infall_python_test(program.export test_export.Export)
infall_python_test(sis-shu.control.doctored_files test_tool.DoctoredFiles)
set_tests_properties(tool.check sis-shu.control.doctored_files PROPERTIES
  FIXTURES_REQUIRED sis-shu.collapse.quick)

list(JOIN programs " " names)
set(tools INFALL_CMAKE=${CMAKE_COMMAND} CXX=${CMAKE_CXX_COMPILER} INFALL_PROGRAMS=${names})
infall_python_test(install.package test_install.Installed ${tools})
infall_python_test(install.old_tools test_requirements.OldTools)
infall_python_test(install.wrong_libraries test_requirements.WrongLibraries ${tools}
  CMAKE_GENERATOR=${CMAKE_GENERATOR})
find_program(INFALL_SHLIBDEPS dpkg-shlibdeps)
# A package cannot depend on the libraries of a conda environment or a site's modules.
if(INFALL_SHLIBDEPS AND P4EST_LIBRARY MATCHES "^/usr/lib/")
  infall_python_test(install.deb test_install.DebianPackage ${tools})
  # Both write the build's install_manifest.txt.
  set_tests_properties(install.package install.deb PROPERTIES RESOURCE_LOCK manifest)
endif()

infall_python_test(tool.report test_reports.Report)
infall_python_test(tool.compare test_compare.Compare)
infall_python_test(program.users_files test_users_files.UsersFiles)
infall_python_test(program.lost_output test_lost_output.LostOutput)
infall_python_test(tool.junit test_junit.Junit)
set_tests_properties(tool.report tool.compare tool.junit program.users_files program.lost_output PROPERTIES
  FIXTURES_REQUIRED "sis-shu.collapse.quick;orbits.elliptical.quick")

infall_python_test(tool.compare_methods test_two_methods.TwoMethods)
set_tests_properties(tool.compare_methods PROPERTIES
  FIXTURES_REQUIRED "cluster.cluster.quick;cluster.cluster.sph.quick")
infall_python_test(program.particle_snapshots test_particle_files.ParticleSnapshots)
set_tests_properties(program.particle_snapshots PROPERTIES
  FIXTURES_REQUIRED cluster.cluster.sph.quick)

set(paper_runs orbits.circular orbits.elliptical orbits.oscillation orbits.static-sphere
    bonnor-ebert.low-threshold bonnor-ebert.high-threshold sis-shu.collapse
    sis-shu.expansion-wave sis-shu.wave-A2.2 sis-shu.wave-A3
    boss-bodenheimer.binary cluster.cluster cluster.cluster.sph cluster.threshold-only)
list(TRANSFORM paper_runs APPEND .quick)
list(JOIN paper_runs "," names)
infall_python_test(tool.figures test_reports.PaperFigures INFALL_PAPER_RUNS=${names})
set_tests_properties(tool.figures PROPERTIES FIXTURES_REQUIRED "${paper_runs}")

# Brief enough for the debug and sanitize presets.
infall_python_test(program.every_path test_same_bits.EveryPath)
set_tests_properties(program.every_path PROPERTIES LABELS short TIMEOUT 1800)
set_property(TEST program.short_amr_run program.bad_input program.output_folder
             program.saved_config program.restarting program.stored_runs program.sph program.export
             sis-shu.grading bonnor-ebert.grading orbits.grading tool.reference tool.study_grades
             sis-shu.grading.bad_gas cloud.files APPEND PROPERTY LABELS short)
