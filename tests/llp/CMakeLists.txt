llp_test_program(llp ${CMAKE_CURRENT_SOURCE_DIR})
# The references do everything the slow way, and have no Catch2 macros to slow the optimiser.
set_source_files_properties(reference_start.cpp reference_chain.cpp PROPERTIES COMPILE_OPTIONS -O1)
