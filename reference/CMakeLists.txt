find_package(SUNDIALS 6 REQUIRED GLOBAL)

infall_library(reference arguments.cpp cvode.cpp shu.cpp)
target_link_libraries(infall_reference PUBLIC infall::common
                      PRIVATE SUNDIALS::cvode SUNDIALS::nvecserial)
