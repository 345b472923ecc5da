# Each binding's suite, against an installed copy.

if(can_install)
  foreach(language fortran r julia)
    rareprob_add_script_test(bindings ${language})
  endforeach()
endif()

# Never built here: this gives the linters their compiler flags.
add_library(flood_in_c OBJECT EXCLUDE_FROM_ALL flood.c)
target_link_libraries(flood_in_c PRIVATE rareprob)
