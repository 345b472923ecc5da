# Each example must print what its file of patterns says.
file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/examples/*.c")
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  if(TARGET example_${name})
    rareprob_add_test(example ${name} bash "${CMAKE_CURRENT_SOURCE_DIR}/expect.sh"
      $<TARGET_FILE:example_${name}> "${CMAKE_CURRENT_SOURCE_DIR}/${name}.txt")
  endif()
endforeach()
rareprob_add_test(example queue bash "${CMAKE_CURRENT_SOURCE_DIR}/queue.sh"
  "${PROJECT_SOURCE_DIR}/docs/examples/queue" $<TARGET_FILE:example_queue>)
