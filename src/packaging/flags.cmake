# Compiler flags of the library, its tests and its examples. They do not reach a parent project.

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # there are none, and Clang would need a further tool

set(c_family "$<COMPILE_LANGUAGE:C,CXX>")
set(gfortran "$<COMPILE_LANG_AND_ID:Fortran,GNU>")
set(gnu_like "$<OR:${c_family},${gfortran}>")

add_compile_options("$<${c_family}:-Wall;-Wextra;-Wpedantic;-Wshadow;-Wconversion>")
# Without -frecursive, a large local variable is static, and shared by threads.
add_compile_options("$<${gfortran}:-std=f2008;-Wall;-Wextra;-Wtrampolines;-frecursive>")
if(RAREPROB_WERROR)
  add_compile_options("$<${gnu_like}:-Werror>")
endif()

# A fused multiply-add that the compiler chose would make the bits depend on how a loop was split.
# Never -march=native (Highway chooses at run time) nor -ffast-math (it changes the host's arithmetic).
add_compile_options("$<${c_family}:-ffp-contract=off;-fno-math-errno>")

# The binaries do not say where they were built.
add_compile_options("$<${gnu_like}:-ffile-prefix-map=${PROJECT_SOURCE_DIR}=.>"
                    "$<${gnu_like}:-ffile-prefix-map=${PROJECT_BINARY_DIR}=.>")

if(RAREPROB_SANITIZE)
  add_compile_options(-fsanitize=${RAREPROB_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${RAREPROB_SANITIZE} "$<$<LINK_LANG_AND_ID:C,Clang>:-fsanitize-link-c++-runtime;-lstdc++>")
endif()
