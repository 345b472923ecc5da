# Compiler flags of the library, its tests and its examples. They do not reach a parent project.

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion)
if(RAREPROB_WERROR)
  add_compile_options(-Werror)
endif()

# A fused multiply-add that the compiler chose would make the bits depend on how a loop was split.
# Never -march=native (Highway chooses at run time) nor -ffast-math (it changes the host's arithmetic).
add_compile_options(-ffp-contract=off -fno-math-errno)

# The binaries do not say where they were built.
add_compile_options("-ffile-prefix-map=${PROJECT_SOURCE_DIR}=." "-ffile-prefix-map=${PROJECT_BINARY_DIR}=.")

if(RAREPROB_SANITIZE)
  add_compile_options(-fsanitize=${RAREPROB_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${RAREPROB_SANITIZE})
endif()
