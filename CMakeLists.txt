cmake_minimum_required(VERSION 3.22)

file(STRINGS include/llp.h version_line REGEX "define LLP_VERSION_STRING")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")

# pip cannot install system packages, so its build starts by naming those that are missing.
if(SKBUILD)
  execute_process(COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/host/packaging/needs --list library
                  OUTPUT_VARIABLE missing OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(missing)
    message(FATAL_ERROR "System packages are missing. Install them, or your system's equivalents, and try again:\n"
                        "  sudo apt-get install ${missing}")
  endif()
endif()

project(llp VERSION ${version} LANGUAGES C
        DESCRIPTION "Graph compression by Layered Label Propagation, in WebGraph's BV format")

# Inside another project, only the library is built by default.
option(LLP_CUDA "Build the CUDA back end if the toolkit is found" ON)
option(LLP_MPI "Build llp-mpi if MPI is found" ON)
option(LLP_PLOTS "Draw plots if cairo is found" ON)
option(LLP_PROGRAMS "Build the command-line programs" ${PROJECT_IS_TOP_LEVEL})
option(LLP_TESTS "Build the tests if Catch2 is found" ${PROJECT_IS_TOP_LEVEL})
option(LLP_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(LLP_WERROR "Treat warnings in the source as errors" OFF)
option(LLP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF) # also puts -std in compile_commands.json, which clang-tidy needs
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(LLP_SANITIZE)
  add_compile_options(
    "$<$<COMPILE_LANGUAGE:C,CXX>:-fsanitize=address,undefined;-fno-sanitize-recover=all;-fno-omit-frame-pointer>")
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
set(modules hwloc jansson libarchive libxxhash zlib)
set(llp_with_plots OFF)
if(LLP_PLOTS)
  pkg_check_modules(LLP_CAIRO QUIET cairo>=1.16 cairo-pdf cairo-png cairo-svg)
  if(LLP_CAIRO_FOUND)
    set(llp_with_plots ON)
    list(APPEND modules cairo)
  else()
    message(STATUS "cairo 1.16 or later was not found, so this build cannot draw plots")
  endif()
endif()
pkg_check_modules(LLP_DEPS REQUIRED IMPORTED_TARGET ${modules})
set(llp_dependencies Threads::Threads PkgConfig::LLP_DEPS m)

# The warnings for all C source.
function(llp_strict target)
  set(flags -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wundef
            -Wvla -Wcast-qual -Wwrite-strings -Wno-missing-field-initializers)
  if(LLP_WERROR)
    list(APPEND flags -Werror)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C>:${flags}>")
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
endfunction()

# What code inside the library, and its tests, compile and link with.
add_library(llp_internal INTERFACE)
target_include_directories(llp_internal INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(llp_internal INTERFACE ${llp_dependencies})

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} host/*.c kernels/cpu/*.c)
list(FILTER library_sources EXCLUDE REGEX "^host/(cli|mpi|packaging)/")
if(llp_with_plots)
  set_source_files_properties(host/api/plot_absent.c PROPERTIES COMPILE_DEFINITIONS LLP_WITH_PLOTS)
else()
  list(FILTER library_sources EXCLUDE REGEX "^host/(measure/plot/|api/plot\\.c)")
endif()
add_library(llp_objects OBJECT ${library_sources})
target_link_libraries(llp_objects PRIVATE llp_internal)
set_target_properties(llp_objects PROPERTIES C_VISIBILITY_PRESET hidden)
# Fused multiply-adds would round differently from one processor to the next.
target_compile_options(llp_objects PRIVATE -ffp-contract=off)
# For "#pragma omp simd", which needs no OpenMP runtime.
target_compile_options(llp_objects PRIVATE -fopenmp-simd)
# A parent project that names no build type still gets a fast library.
target_compile_options(llp_objects PRIVATE $<$<CONFIG:>:-O3>)
llp_strict(llp_objects)

add_library(llp_static STATIC $<TARGET_OBJECTS:llp_objects>)
add_library(llp_shared SHARED $<TARGET_OBJECTS:llp_objects>)
foreach(library llp_static llp_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME llp)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE "$<BUILD_INTERFACE:${llp_dependencies}>")
endforeach()
set_target_properties(llp_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_options(llp_shared PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/host/packaging/exports.map")
# Waiting threads still run the library's code after dlclose.
target_link_options(llp_shared PRIVATE "LINKER:-z,nodelete")

add_library(llp::llp_static ALIAS llp_static)
if(BUILD_SHARED_LIBS)
  add_library(llp::llp ALIAS llp_shared)
else()
  add_library(llp::llp ALIAS llp_static)
endif()

include(host/packaging/seal.cmake)
add_subdirectory(kernels/cuda)

if(LLP_PROGRAMS OR LLP_TESTS)
  add_subdirectory(host/cli)
  add_subdirectory(host/mpi)
endif()

if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(host/python)
endif()

if(LLP_INSTALL)
  include(host/packaging/install.cmake)
endif()

if(LLP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
