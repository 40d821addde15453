find_package(fmt REQUIRED GLOBAL)

add_library(infall_common INTERFACE)
add_library(infall::common ALIAS infall_common)
target_include_directories(infall_common INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(infall_common INTERFACE fmt::fmt)
