cmake_minimum_required(VERSION 3.22)
project(rareprob VERSION 0.1.0 LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Threads REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(rareprob SHARED ${sources})
target_compile_features(rareprob PRIVATE cxx_std_20)
target_compile_options(rareprob PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -fno-math-errno)
target_include_directories(rareprob PUBLIC include PRIVATE src)
target_link_libraries(rareprob PRIVATE gsl lapacke openblas hwy::hwy nlohmann_json::nlohmann_json Threads::Threads)
