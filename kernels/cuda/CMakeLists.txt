# Adds the CUDA back end to both libraries if a usable toolkit is found; otherwise they are built for the CPU alone.
# Sets LLP_CUDA_BUILT and LLP_CUDA_LIBRARIES, what a user of the static library must link, in the parent.
set(LLP_CUDA_BUILT OFF PARENT_SCOPE)
if(NOT LLP_CUDA)
  return()
endif()

include(toolkit.cmake)
llp_find_nvcc(nvcc problem)
if(problem)
  message(STATUS "Building without CUDA: ${problem}")
  return()
endif()

set(CMAKE_CUDA_COMPILER ${nvcc})
if(NOT CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  llp_default_architectures(${nvcc} CMAKE_CUDA_ARCHITECTURES)
endif()
enable_language(CXX CUDA)
find_library(LLP_CUDART cudart_static HINTS ${CMAKE_CUDA_IMPLICIT_LINK_DIRECTORIES})
if(NOT LLP_CUDART)
  message(STATUS "Building without CUDA: the toolkit has no libcudart_static.a")
  return()
endif()
message(STATUS "CUDA back end: nvcc ${CMAKE_CUDA_COMPILER_VERSION}, for ${CMAKE_CUDA_ARCHITECTURES}")

add_library(llp_cuda_objects OBJECT kernels.cu context.cpp courier.cpp devices.cpp driver.cpp plan.cpp shelf.cpp
                                    windows.cpp)
target_include_directories(llp_cuda_objects PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(llp_cuda_objects SYSTEM PRIVATE
                           "$<$<COMPILE_LANGUAGE:CXX>:${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES}>")
set_target_properties(llp_cuda_objects PROPERTIES CUDA_STANDARD 17 CUDA_RUNTIME_LIBRARY None CUDA_VISIBILITY_PRESET hidden
                                                  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
set(host_flags -fno-exceptions -Wall -Wextra -Wshadow -Wconversion)
set(device_flags -Xcompiler=-Wall,-Wextra -Xptxas=--warn-on-spills,--warn-on-local-memory-usage)
if(LLP_WERROR)
  list(APPEND host_flags -Werror)
  list(APPEND device_flags -Werror=all-warnings -Xcompiler=-Werror -Xptxas=--warning-as-error)
endif()
target_compile_options(llp_cuda_objects PRIVATE $<$<CONFIG:>:-O3> "$<$<COMPILE_LANGUAGE:CXX>:${host_flags}>"
                                                "$<$<COMPILE_LANGUAGE:CUDA>:${device_flags}>")

# The runtime is linked statically and loads the driver when it is first used, so the program starts without one. The
# objects enter as plain files, so that the libraries stay C and their users need not enable CUDA.
set(libraries ${LLP_CUDART} ${CMAKE_DL_LIBS} rt stdc++)
llp_add_sealed_objects(llp_cuda_objects llp_static llp_shared)
foreach(library llp_static llp_shared)
  target_link_libraries(${library} PRIVATE ${libraries})
endforeach()
set_property(SOURCE ${PROJECT_SOURCE_DIR}/host/cluster/cuda_absent.c TARGET_DIRECTORY llp_objects
             PROPERTY COMPILE_DEFINITIONS LLP_WITH_CUDA)
set(LLP_CUDA_BUILT ON PARENT_SCOPE)
set(LLP_CUDA_LIBRARIES ${libraries} PARENT_SCOPE)
