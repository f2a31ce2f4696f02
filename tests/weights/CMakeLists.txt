llp_test_program(weights ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_weights PRIVATE LLP_JAVA_LABELS="${CMAKE_CURRENT_SOURCE_DIR}/java")
add_dependencies(test_weights llp)
