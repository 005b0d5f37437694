# The C library alone, without Python. docs/c-library.md says how to use it.
cmake_minimum_required(VERSION 3.21...4.0)

file(STRINGS csrc/vecfilt.h defines REGEX "^#define VF_VERSION_")
string(REGEX MATCHALL "[0-9]+" numbers "${defines}")
list(JOIN numbers . version)
project(vecfilt VERSION ${version} LANGUAGES C
        DESCRIPTION "Fast vector filters that remove impulse noise from images")

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_SHARED_LIBS "Build a shared library, and not a static one" ON)
endif()
option(VECFILT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(VECFILT_INSTALL "Install the library" ${PROJECT_IS_TOP_LEVEL})
set(VECFILT_CFLAGS "" CACHE STRING "Flags that prevail over the project's own, such as -O1")

include(cmake/objects.cmake)
set(LIBM "")
if(UNIX)
  set(LIBM m)
endif()

add_library(vecfilt ${OBJECTS})
add_library(vecfilt::vecfilt ALIAS vecfilt)
target_link_libraries(vecfilt PRIVATE ${LIBM})
set_target_properties(vecfilt PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE C)
# A copy, so that a parent project sees none of our private headers.
configure_file(csrc/vecfilt.h include/vecfilt.h COPYONLY)
target_include_directories(vecfilt INTERFACE "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>")

if(VECFILT_INSTALL)
  include(cmake/install.cmake)
endif()
if(VECFILT_TESTS)
  enable_testing()
  add_subdirectory(tests/c)
endif()
