# A project in C alone, which takes rareprob from an installation or, given its sources, as a part.
cmake_minimum_required(VERSION 3.22)
project(host LANGUAGES C)

if(RAREPROB_SOURCES)
  add_subdirectory("${RAREPROB_SOURCES}" rareprob)
else()
  find_package(rareprob ${WANTED_VERSION} REQUIRED)
endif()

add_executable(with_shared host.c)
target_link_libraries(with_shared PRIVATE rareprob::rareprob)
add_executable(with_static host.c)
target_link_libraries(with_static PRIVATE rareprob::rareprob_static)
