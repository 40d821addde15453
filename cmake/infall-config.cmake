# find_package(infall [COMPONENTS reference verify solver]) gives, by default, all of these:
#   reference  infall::reference, the reference solutions; needs no MPI, HDF5 or p4est
#   verify     infall::verify, which reads runs and makes checks and figures
#   solver     infall::solver and infall::program, the main() of a problem; includes verify

include(CMakeFindDependencyMacro)

set(_infall_known reference verify solver)
set(_infall_wanted ${infall_FIND_COMPONENTS})
if(NOT _infall_wanted)
  set(_infall_wanted ${_infall_known})
elseif("solver" IN_LIST _infall_wanted)
  list(APPEND _infall_wanted verify)
endif()
foreach(_infall_part IN LISTS _infall_wanted)
  if(NOT _infall_part IN_LIST _infall_known AND infall_FIND_REQUIRED_${_infall_part})
    set(infall_FOUND FALSE)
    set(infall_NOT_FOUND_MESSAGE
        "There is no component ${_infall_part}; there are reference, verify and solver.")
    return()
  endif()
endforeach()

macro(_infall_load part)
  include(${CMAKE_CURRENT_LIST_DIR}/infall-${part}.cmake)
  set(infall_${part}_FOUND TRUE)
endmacro()

find_dependency(fmt)
find_dependency(tomlplusplus)
find_dependency(ZLIB)
find_dependency(PkgConfig)
pkg_check_modules(INFALL_FFTW QUIET IMPORTED_TARGET fftw3)
if(NOT INFALL_FFTW_FOUND)
  set(infall_FOUND FALSE)
  set(infall_NOT_FOUND_MESSAGE "pkg-config does not find fftw3.")
  return()
endif()
_infall_load(common)

if("reference" IN_LIST _infall_wanted)
  enable_language(C)  # SUNDIALS 7 may link to MPI::MPI_C
  find_dependency(SUNDIALS)
  _infall_load(reference)
endif()

if("verify" IN_LIST _infall_wanted)
  enable_language(C)  # FindHDF5 compiles a test in it
  set(MPI_CXX_SKIP_MPICXX ON)
  find_dependency(MPI COMPONENTS CXX)
  set(HDF5_PREFER_PARALLEL ON)
  find_dependency(HDF5 COMPONENTS C)
  find_dependency(Boost CONFIG COMPONENTS filesystem iostreams)
  _infall_load(verify)
endif()

if("solver" IN_LIST _infall_wanted)
  find_dependency(OpenMP COMPONENTS CXX)
  _infall_load(solver)
endif()
