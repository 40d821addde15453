find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)  # Version 5 refuses a request for 3.4.
infall_require_version(Eigen "${Eigen3_VERSION}" 3.4)
find_package(SUNDIALS REQUIRED GLOBAL)
infall_require_version(SUNDIALS "${SUNDIALS_VERSION}" 6)
file(READ cvode.cpp wrapper)
block()
  set(CMAKE_REQUIRED_INCLUDES ${PROJECT_SOURCE_DIR})
  set(libraries fmt::fmt SUNDIALS::cvode SUNDIALS::nvecserial)
  if(TARGET MPI::MPI_CXX)
    list(APPEND libraries MPI::MPI_CXX)  # Version 7 may link to it, in a way that a trial misses.
  endif()
  infall_require_source(CVODE "a SUNDIALS with the interface of version 6 or 7"
                        "${wrapper} int main() {}" ${libraries})
endblock()

infall_library(reference
  alfven_damping.cpp arguments.cpp bondi.cpp c_shock.cpp cvode.cpp evrard.cpp free_fall.cpp
  friction.cpp kepler.cpp lane_emden.cpp larson_penston.cpp mhd_riemann.cpp mhd_waves.cpp
  pythagorean.cpp riemann.cpp shells.cpp shu.cpp softened_orbit.cpp spherical_collapse.cpp)
target_link_libraries(infall_reference
  PUBLIC infall::common
  PRIVATE Boost::headers Eigen3::Eigen SUNDIALS::cvode SUNDIALS::nvecserial)
# Odeint copies its steppers, scratch vectors included, before it has filled them.
target_compile_definitions(infall_reference PRIVATE EIGEN_INITIALIZE_MATRICES_BY_ZERO)
