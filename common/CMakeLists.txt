find_package(fmt REQUIRED GLOBAL)
find_package(tomlplusplus REQUIRED GLOBAL)
infall_require_version(fmt "${fmt_VERSION}" 9)
infall_require_version(toml++ "${tomlplusplus_VERSION}" 3.3)
if(fmt_VERSION VERSION_GREATER_EQUAL 11)
  # We take fmt::format from fmt/core.h, which is far lighter than fmt/format.h in older versions.
  target_compile_definitions(fmt::fmt INTERFACE FMT_DEPRECATED_HEAVY_CORE)
endif()
infall_require_source(FMT "a fmt whose fmt/core.h has fmt::format, as 9 to 12 do" [[
  #include <fmt/core.h>
  int main() { return fmt::format("{}", 1).empty(); }]] fmt::fmt)
find_package(ZLIB REQUIRED GLOBAL)
find_package(PkgConfig REQUIRED)
pkg_check_modules(INFALL_FFTW REQUIRED IMPORTED_TARGET GLOBAL fftw3)

# Runs at every build, but rewrites the header only when the commit changes; only version.cpp
# includes it.
set(commit_header ${CMAKE_CURRENT_BINARY_DIR}/commit.hpp)
add_custom_target(infall_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DHEADER=${commit_header}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/record_commit.cmake
  BYPRODUCTS ${commit_header}
  COMMENT "Looking up the commit"
  VERBATIM)

infall_library(common
  checksum.cpp console.cpp files.cpp fourier.cpp keys.cpp parameters.cpp parameters_output.cpp
  parameters_review.cpp platform.cpp random_modes.cpp scratch_file.cpp setting.cpp text.cpp
  text_file.cpp text_file_output.cpp unit_expression.cpp units.cpp version.cpp)
add_dependencies(infall_common infall_commit)
target_link_libraries(infall_common PUBLIC fmt::fmt
  PRIVATE tomlplusplus::tomlplusplus PkgConfig::INFALL_FFTW ZLIB::ZLIB)
set_source_files_properties(version.cpp PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}
  COMPILE_DEFINITIONS "INFALL_VERSION=\"${PROJECT_VERSION}\";INFALL_COMPILER=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}\"")
