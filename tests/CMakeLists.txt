find_package(GTest REQUIRED)
include(GoogleTest)

file(STRINGS one_machine.env one_machine REGEX "^[A-Z]")

foreach(part common storage reference verify solver problems)
  add_subdirectory(${part})
endforeach()
