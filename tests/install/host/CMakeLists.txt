# A project in C alone, which takes rareprob from an installation or, given its URL, as a part.
cmake_minimum_required(VERSION 3.22)
project(host LANGUAGES C)

if(RAREPROB_URL)
  include(FetchContent)
  FetchContent_Declare(rareprob GIT_REPOSITORY "${RAREPROB_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(rareprob)
  add_executable(flood flood.c)
  target_link_libraries(flood PRIVATE rareprob::rareprob m)
else()
  find_package(rareprob ${WANTED_VERSION} REQUIRED)
endif()

add_executable(with_shared host.c)
target_link_libraries(with_shared PRIVATE rareprob::rareprob)
add_executable(with_static host.c)
target_link_libraries(with_static PRIVATE rareprob::rareprob_static)
