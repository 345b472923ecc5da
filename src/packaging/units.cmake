# Sets `units` to the files to compile: for each folder of src, one that includes the folder's sources. The
# standard headers are then read, and their templates compiled, once a folder, which is three times as quick.
# `vector_units` are those among them that are compiled alone.
function(rareprob_find_units)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/src" src/*.cpp)
  list(FILTER sources EXCLUDE REGEX "^mpi/")  # a library of its own
  set(units "")
  set(folders "")
  foreach(source IN LISTS sources)
    # Highway includes such a file again for each instruction set.
    file(STRINGS "src/${source}" dispatch REGEX "hwy/foreach_target.h")
    if(dispatch)
      list(APPEND units "src/${source}")
      continue()
    endif()
    cmake_path(GET source PARENT_PATH folder)
    string(REPLACE "/" "-" folder "${folder}")
    if(NOT folder IN_LIST folders)
      list(APPEND folders ${folder})
      set(text_${folder} "")
    endif()
    string(APPEND text_${folder} "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
  endforeach()
  set(vector_units ${units} PARENT_SCOPE)

  foreach(folder IN LISTS folders)
    # Clang's analyser follows includes only from a file of this name.
    set(unit "${PROJECT_BINARY_DIR}/units/UnifiedSource-${folder}.cpp")
    file(CONFIGURE OUTPUT "${unit}" CONTENT "${text_${folder}}" @ONLY)
    list(APPEND units "${unit}")
  endforeach()
  set(units ${units} PARENT_SCOPE)
endfunction()
