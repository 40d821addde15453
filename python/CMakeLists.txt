# The package's compiled part. setup.py builds it without MPI. The tests build it from the programs'
# libraries, and import the package from this folder of the build.

if(NOT Python_EXECUTABLE AND INFALL_PYTHON)
  set(Python_EXECUTABLE ${INFALL_PYTHON})
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/infall)
set(sources bindings/module.cpp bindings/references.cpp bindings/shared_hdf5.cpp)
pybind11_add_module(infall_python NO_EXTRAS ${sources})
infall_compile_quickly(${sources})
set_target_properties(infall_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(infall_python
  PRIVATE infall::catalogue infall::reference HDF5::HDF5 $<$<BOOL:${INFALL_MPI}>:MPI::MPI_CXX>)
target_link_options(infall_python PRIVATE LINKER:--wrap=H5Fopen,--wrap=H5dont_atexit)
# Other modules in the same process may hold other versions of fmt or Boost.
target_link_options(infall_python PRIVATE LINKER:--exclude-libs,ALL)

file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} infall/*.py)
foreach(module ${modules})
  cmake_path(GET module PARENT_PATH folder)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${folder})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module}
       SYMBOLIC)
endforeach()
