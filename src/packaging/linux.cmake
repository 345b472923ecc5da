# All that the build asks of Linux's linker and binary tools. A port to another system replaces this file.

# The shared library exports rareprob_* and nothing else.
function(rareprob_limit_exports target)
  set(version_script "${PROJECT_SOURCE_DIR}/src/packaging/exports.map")
  set_property(TARGET ${target} PROPERTY LINK_DEPENDS "${version_script}")
  target_link_options(${target} PRIVATE "LINKER:--version-script=${version_script}")
  if(NOT RAREPROB_SANITIZE)  # Clang leaves a sanitizer's runtime to the program
    target_link_options(${target} PRIVATE "LINKER:--no-undefined")
  endif()
endfunction()

# The installed library looks in its own folder for those that it needs. A program's run path does not serve them.
function(rareprob_look_beside_itself target)
  set_property(TARGET ${target} PROPERTY INSTALL_RPATH "$ORIGIN")
endfunction()

# Makes one object file of what FUNCTIONS need from the static ARCHIVES, in which all other names are local.
# FUNCTIONS, and the names in REDIRECTED that the archives call, get PREFIX before them.
# Sets `sealed` to whether that worked.
function(rareprob_seal_archives object)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" PREFIX "ARCHIVES;FUNCTIONS;REDIRECTED")
  set(sealed FALSE PARENT_SCOPE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${arg_ARCHIVES})
  set(recipe "${ARGV}")
  foreach(archive IN LISTS arg_ARCHIVES)
    file(TIMESTAMP "${archive}" changed)
    list(APPEND recipe ${changed})
  endforeach()

  if(NOT EXISTS "${object}" OR NOT recipe STREQUAL "${RAREPROB_SEALED_RECIPE}")
    list(TRANSFORM arg_FUNCTIONS PREPEND --undefined= OUTPUT_VARIABLE wanted)
    set(changes "")
    foreach(name IN LISTS arg_FUNCTIONS)  # GNU's objcopy looks for the new name, and LLVM's for the old
      list(APPEND changes --keep-global-symbol=${name} --keep-global-symbol=${arg_PREFIX}${name})
    endforeach()
    foreach(name IN LISTS arg_FUNCTIONS arg_REDIRECTED)
      list(APPEND changes --redefine-sym ${name}=${arg_PREFIX}${name})
    endforeach()
    file(REMOVE "${object}")
    # Not CMAKE_LINKER: beside Clang that is lld, which cannot link archives alone.
    execute_process(COMMAND "${CMAKE_C_COMPILER}" -print-prog-name=ld OUTPUT_VARIABLE linker
      OUTPUT_STRIP_TRAILING_WHITESPACE)
    execute_process(COMMAND "${linker}" -r -z noexecstack ${wanted} ${arg_ARCHIVES} -o "${object}.open"
      RESULT_VARIABLE failed ERROR_VARIABLE complaint)
    if(NOT failed)
      execute_process(COMMAND "${CMAKE_NM}" --undefined-only "${object}.open" OUTPUT_VARIABLE undefined)
      list(JOIN arg_FUNCTIONS "|" any_function)
      if(undefined MATCHES "${any_function}")
        set(failed "they lack ${CMAKE_MATCH_0}")
      endif()
    endif()
    if(NOT failed)
      execute_process(COMMAND "${CMAKE_OBJCOPY}" --strip-debug ${changes} "${object}.open" "${object}"
        RESULT_VARIABLE failed ERROR_VARIABLE complaint)
    endif()
    file(REMOVE "${object}.open")
    if(failed)
      message(STATUS "Could not seal ${arg_ARCHIVES}: ${failed} ${complaint}")
      return()
    endif()
    set(RAREPROB_SEALED_RECIPE "${recipe}" CACHE INTERNAL "What the sealed object was made from")
  endif()
  set(sealed TRUE PARENT_SCOPE)
endfunction()

# Some builds of LAPACK call gfortran's runtime, which a machine may have without the compiler. If the object does,
# sets `fortran_runtime` to what follows -l, and RAREPROB_FortranRuntime_LIBRARY to its file.
function(rareprob_find_fortran_runtime object)
  set(fortran_runtime "" PARENT_SCOPE)
  execute_process(COMMAND "${CMAKE_NM}" --undefined-only "${object}" OUTPUT_VARIABLE needed)
  if(needed MATCHES _gfortran_)
    find_library(RAREPROB_FortranRuntime_LIBRARY libgfortran.so.5 REQUIRED)
    set(fortran_runtime :libgfortran.so.5 PARENT_SCOPE)
  endif()
endfunction()
