llp_test_program(formats ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_formats PRIVATE LLP_FORMATS_TEST_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
