# What a wheel holds beside the Python source: the shared library under a plain name, and the program.
add_custom_target(llp_python
                  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:llp_shared> ${CMAKE_CURRENT_BINARY_DIR}/libllp.so
                  VERBATIM)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/libllp.so DESTINATION llp COMPONENT python)
install(TARGETS llp DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
