set(preloaded "")
if(LLP_SANITIZE)
  # Python is built without the sanitizer, whose runtime must come first and must find C++'s exceptions beside it.
  foreach(library libasan.so libstdc++.so)
    execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=${library}
                    OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
    string(APPEND preloaded " ${path}")
  endforeach()
endif()

add_test(NAME python/package
         COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/run $<TARGET_FILE:llp_shared> $<TARGET_FILE:llp>)
set_tests_properties(python/package PROPERTIES ENVIRONMENT "LLP_PRELOAD=${preloaded}")
