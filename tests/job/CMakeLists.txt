llp_test_program(job ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_job PRIVATE LLP_JOB_TEST_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
# faults.cpp stands between the library and these calls.
foreach(call write fsync openat mkdirat renameat unlinkat pwrite pread)
  target_link_options(test_job PRIVATE LINKER:--wrap=${call})
endforeach()
