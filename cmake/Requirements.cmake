# Refuses, before anything is compiled, the compilers and libraries that cannot work.
# docs/systems.md lists the versions.

include(CheckCXXSourceCompiles)

# infall_require_version(NAME FOUND LEAST)
function(infall_require_version name found least)
  if(found AND found VERSION_LESS least)
    message(FATAL_ERROR "Infall needs ${name} ${least} or later, and found ${found}. "
            "systems/conda.sh gets newer libraries without root; see docs/systems.md.")
  endif()
endfunction()

# infall_require_source(NAME NEED SOURCE [LIBRARY...]) tries what a version number cannot promise.
function(infall_require_source name need source)
  set(CMAKE_REQUIRED_LIBRARIES ${ARGN})
  set(CMAKE_REQUIRED_QUIET ON)
  if(NOT INFALL_HAS_${name})
    unset(INFALL_HAS_${name} CACHE)  # so that it is tried again
  endif()
  check_cxx_source_compiles("${source}" INFALL_HAS_${name})
  if(NOT INFALL_HAS_${name})
    message(FATAL_ERROR "Infall needs ${need}. The compiler's message is in the log in "
            "${CMAKE_BINARY_DIR}/CMakeFiles; see also docs/systems.md.")
  endif()
endfunction()

# infall_library_files(VARIABLE LIBRARY...) replaces each imported target by the files behind it.
function(infall_library_files variable)
  set(files)
  foreach(library ${ARGN})
    if(TARGET ${library})
      get_target_property(type ${library} TYPE)
      if(type STREQUAL "INTERFACE_LIBRARY")
        get_target_property(inner ${library} INTERFACE_LINK_LIBRARIES)
      else()
        get_target_property(inner ${library} LOCATION)
      endif()
      infall_library_files(inner ${inner})
      list(APPEND files ${inner})
    elseif(IS_ABSOLUTE ${library})
      list(APPEND files ${library})
    endif()
  endforeach()
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

# infall_require_one_mpi(LIBRARY...): libraries of two MPIs link together, and then crash.
function(infall_require_one_mpi)
  find_program(INFALL_OBJDUMP NAMES ${CMAKE_OBJDUMP} objdump)
  infall_library_files(libraries ${ARGN})
  set(names)
  foreach(library ${libraries})
    execute_process(COMMAND ${INFALL_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers ERROR_QUIET)
    if(headers MATCHES "(NEEDED|SONAME) +(libmpi(ch)?\\.so[.0-9]*)")
      list(APPEND names ${CMAKE_MATCH_2})
      string(APPEND uses "\n  ${library}: ${CMAKE_MATCH_2}")
    endif()
  endforeach()
  list(REMOVE_DUPLICATES names)
  list(LENGTH names count)
  if(count GREATER 1)
    message(FATAL_ERROR "These libraries must be built with the MPI that Infall uses:${uses}")
  endif()
endfunction()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  infall_require_version(GCC ${CMAKE_CXX_COMPILER_VERSION} 12)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  infall_require_version(Clang ${CMAKE_CXX_COMPILER_VERSION} 14)
endif()
infall_require_source(STANDARD_LIBRARY
  "the C++ library of GCC 12 or later, for <experimental/simd>; Clang can use it too" [[
  #include <charconv>
  #include <experimental/simd>
  #if !defined(_GLIBCXX_RELEASE) || _GLIBCXX_RELEASE < 12
  #error "It is another library, or an older one."
  #endif
  int main() { return std::experimental::native_simd<double>::size() == 0; }]])
