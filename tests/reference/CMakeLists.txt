find_package(Boost 1.74 CONFIG REQUIRED)

infall_unit_tests(reference
  SOURCES ambipolar_test.cpp bondi_test.cpp evrard_test.cpp free_fall_test.cpp friction_test.cpp
          kepler_test.cpp lane_emden_test.cpp larson_penston_test.cpp mhd_riemann_test.cpp
          pythagorean_test.cpp riemann_test.cpp second_opinion.cpp shu_test.cpp
          softened_orbit_test.cpp spherical_collapse_test.cpp
  LIBRARIES infall::reference Boost::headers)
