# One list of cases, cases_test.cpp, runs on the CPU, on real GPUs, and on nvcc's PTX in the rig.
add_library(apm_cases OBJECT cases_test.cpp cases.cpp)
target_link_libraries(apm_cases PUBLIC test_main test_support)
llp_test_flags(apm_cases)

function(llp_cases_program device)
  add_executable(test_${device} on_${device}.cpp ${ARGN})
  target_link_libraries(test_${device} PRIVATE apm_cases)
  llp_test_flags(test_${device})
endfunction()

# Registers some test files of a device's program as PREFIX/NAME, with the device as their label.
function(llp_device_tests device prefix environment)
  get_directory_property(earlier TESTS)
  llp_register_tests(test_${device} ${prefix} ${ARGN})
  get_directory_property(tests TESTS)
  list(REMOVE_ITEM tests ${earlier} "")
  set_property(TEST ${tests} APPEND PROPERTY LABELS ${device})
  set_tests_properties(${tests} PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT "${environment}")
endfunction()

foreach(device cpu gpu)
  llp_cases_program(${device})
  llp_device_tests(${device} ${device} "" cases_test.cpp)
endforeach()

# The rig needs nvcc and its headers but not its runtime, so it is built even with LLP_CUDA=OFF.
set(cuda_folder ${PROJECT_SOURCE_DIR}/kernels/cuda)
include(${cuda_folder}/toolkit.cmake)
llp_find_nvcc(nvcc problem)
if(problem)
  add_test(NAME ptx COMMAND ${CMAKE_COMMAND} -E echo "SKIPPED: ${problem}")
  set_tests_properties(ptx PROPERTIES LABELS ptx SKIP_REGULAR_EXPRESSION SKIPPED)
  return()
endif()
llp_nvcc_flags(nvcc_flags)
llp_toolkit_headers(${nvcc} toolkit_headers)
llp_default_architectures(${nvcc} architectures)
list(TRANSFORM architectures REPLACE "-.*" "")
list(GET architectures 0 oldest)
list(GET architectures -1 newest)
set(LLP_PTX_CAPABILITIES ${oldest} 80 ${newest} CACHE STRING "The architectures whose PTX the tests can run")

# Compiles a .cu file to an object that holds PTX alone, as plain text.
function(llp_ptx_object source object)
  set(flags ${nvcc_flags} -std=c++17 -no-compress -Xcompiler=-fPIE -I${PROJECT_SOURCE_DIR})
  foreach(capability ${LLP_PTX_CAPABILITIES})
    list(APPEND flags -gencode arch=compute_${capability},code=compute_${capability})
  endforeach()
  set(object ${CMAKE_CURRENT_BINARY_DIR}/${object})
  add_custom_command(OUTPUT ${object} COMMAND ${nvcc} ${flags} -MMD -MF ${object}.d -c ${source} -o ${object}
                     DEPENDS ${source} DEPFILE ${object}.d VERBATIM)
endfunction()
llp_ptx_object(${cuda_folder}/kernels.cu kernels.o)
llp_ptx_object(${CMAKE_CURRENT_SOURCE_DIR}/samples.cu samples.o)

# The interpreter takes nearly all the time, and checks each access of a kernel itself. So it gets this machine's vector
# instructions, and no sanitizer.
file(GLOB interpreter_sources CONFIGURE_DEPENDS interpreter/*.cpp)
add_library(ptx_interpreter STATIC ${interpreter_sources})
target_include_directories(ptx_interpreter PUBLIC ${PROJECT_SOURCE_DIR})
set_target_properties(ptx_interpreter PROPERTIES POSITION_INDEPENDENT_CODE OFF)
target_compile_options(ptx_interpreter PRIVATE -O3 -fPIE -fno-sanitize=all -Wall -Wextra)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND NOT CMAKE_CROSSCOMPILING)
  target_compile_options(ptx_interpreter PRIVATE -march=native)
endif()

# Linked before the library, this takes the place of its CUDA code.
file(GLOB rig_sources CONFIGURE_DEPENDS runtime/*.cpp ${cuda_folder}/*.cpp)
add_library(ptx_rig OBJECT ${rig_sources})
add_library(ptx_kernels STATIC ${CMAKE_CURRENT_BINARY_DIR}/kernels.o)
set_target_properties(ptx_kernels PROPERTIES LINKER_LANGUAGE CXX)
target_include_directories(ptx_rig SYSTEM PUBLIC ${toolkit_headers})
target_link_libraries(ptx_rig PUBLIC ptx_kernels ptx_interpreter llp_internal ${CMAKE_DL_LIBS})
target_link_options(ptx_rig PUBLIC LINKER:--wrap=dlopen,--export-dynamic)
target_compile_options(ptx_rig PRIVATE -O1 -Wall -Wextra)

llp_cases_program(ptx machines.cpp driver_test.cpp crew_test.cpp head_start_test.cpp ranks_test.cpp rig_test.cpp
                  ${CMAKE_CURRENT_BINARY_DIR}/samples.o)
target_link_libraries(test_ptx PRIVATE ptx_rig)
llp_device_tests(ptx ptx "" driver_test.cpp crew_test.cpp head_start_test.cpp ranks_test.cpp)
foreach(capability ${oldest} ${newest})
  llp_device_tests(ptx ptx/sm_${capability} LLP_PTX_CAPABILITY=${capability} cases_test.cpp rig_test.cpp)
endforeach()

add_executable(gpu_counts counts.cpp model.cpp shortcut.cpp)
target_link_libraries(gpu_counts PRIVATE ptx_rig test_support)
target_compile_options(gpu_counts PRIVATE -O2 -Wall -Wextra)
add_test(NAME ptx/counts COMMAND sh -c "$0 generate -o counted --to bv --nodes 20000 --arcs 200000 --force &&
                                        $1 counted level=fast sample=3 races=true"
                                 $<TARGET_FILE:llp> $<TARGET_FILE:gpu_counts>)
set_tests_properties(ptx/counts PROPERTIES LABELS ptx)
