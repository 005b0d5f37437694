# The tests that need no Python. check.py also compares the harness's digests.

function(vecfilt_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;ARGUMENTS")
  add_executable(${name} ${test_SOURCES})
  target_compile_options(${name} PRIVATE -std=c11 -O1 -ffp-contract=off -Wall -Wextra)
  target_link_libraries(${name} PRIVATE ${LIBM})
  # Beside the library, where Windows looks for it.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  add_test(NAME ${name} COMMAND ${name} ${test_ARGUMENTS})
endfunction()

vecfilt_test(random_arguments SOURCES random_arguments.c random_images.c ARGUMENTS 3000)
vecfilt_test(released_source SOURCES released/program.c)
target_compile_options(released_source PRIVATE -Wno-deprecated-declarations)
vecfilt_test(released_binary SOURCES released/program.c)
target_include_directories(released_binary BEFORE PRIVATE released)
foreach(name random_arguments released_source released_binary)
  target_link_libraries(${name} PRIVATE vecfilt::vecfilt)
endforeach()

# These reach inside the library, so they take its objects.
file(GLOB runs CONFIGURE_DEPENDS run_*.c)
vecfilt_test(harness SOURCES harness.c random_images.c ${runs} ${OBJECTS}
             ARGUMENTS best 10 vmf acwddf denoise sensor sequence despeckle metrics)
target_include_directories(harness PRIVATE "${CSRC}")
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  vecfilt_test(no_memory SOURCES no_memory.c random_images.c ${OBJECTS})
  target_include_directories(no_memory PRIVATE "${CSRC}")
  target_compile_options(no_memory PRIVATE -fno-builtin)
  target_link_options(no_memory PRIVATE
                      -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
endif()
