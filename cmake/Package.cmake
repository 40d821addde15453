# What `cpack` makes: a Debian package of all that is installed.

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Infall developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "verification suite for sink particles in star formation")
set(CPACK_PACKAGE_DESCRIPTION
"Runs the tests of Federrath et al. (2010) on an adaptive mesh, checks them
against reference solutions, and grades the sink histories of other codes.
The suggested packages are needed only to build against its libraries.")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot, fonts-dejavu-core, openmpi-bin")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS
  cmake g++ pkg-config libboost-filesystem-dev libboost-iostreams-dev libfftw3-dev libfmt-dev
  libhdf5-openmpi-dev libopenmpi-dev libp4est-dev libsundials-dev libtomlplusplus-dev)
if(INFALL_NATIVE)
  # It would meet illegal instructions on an older processor, so its name must say so.
  set(CPACK_DEBIAN_PACKAGE_VERSION ${PROJECT_VERSION}+native)
  string(APPEND CPACK_PACKAGE_DESCRIPTION
         "\nThis build runs only on the kind of processor that it was made on.")
endif()

include(CPack)
