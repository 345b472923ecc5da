# The library as others get it: installed, packaged, and built from its sources.

set(names abi fetch header layers missing_dependencies)
if(can_install)
  list(APPEND names debian dlopen docs exports find_package hosts_blas pkg_config)
endif()
foreach(name IN LISTS names)
  rareprob_add_script_test(install ${name})
endforeach()

# These build the library again, or pack it: tests/run leaves them to the long checks.
foreach(name fetch debian)
  if(TEST install.${name})
    set_property(TEST install.${name} APPEND PROPERTY LABELS long)
  endif()
endforeach()

# Never built here: this gives the linters their compiler flags.
add_library(installed_host OBJECT EXCLUDE_FROM_ALL host/blas_host.c host/host.c host/names.c host/plugin_host.c)
target_compile_options(installed_host PRIVATE -Wno-unused-parameter -Wno-pedantic)
target_link_libraries(installed_host PRIVATE rareprob)
