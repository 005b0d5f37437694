# Compiles csrc/ as library.cmake lays it out, and lists the results in OBJECTS.

if(MSVC OR NOT CMAKE_C_COMPILER_ID MATCHES "GNU|Clang|LLVM")
  message(FATAL_ERROR "vecfilt needs gcc or clang, with their own style of flags, got "
                      "${CMAKE_C_COMPILER}; on Windows, use MinGW or clang rather than cl")
endif()
if(CMAKE_OSX_ARCHITECTURES MATCHES ";")
  message(FATAL_ERROR "vecfilt is built for one architecture at a time, got "
                      "${CMAKE_OSX_ARCHITECTURES}; join the libraries with lipo")
endif()

include(CheckSymbolExists)
check_symbol_exists(__x86_64__ stddef.h VECFILT_IS_X86_64)
set(IS_X86_64 ${VECFILT_IS_X86_64})
string(COMPARE EQUAL "${CMAKE_C_COMPILER_ID}" GNU IS_GCC)
string(COMPARE NOTEQUAL "${CMAKE_C_COMPILER_ID}" GNU IS_CLANG)

set(CSRC "${PROJECT_SOURCE_DIR}/csrc")
file(GLOB_RECURSE UNNAMED CONFIGURE_DEPENDS RELATIVE "${CSRC}" "${CSRC}/*.c")
set(OBJECTS "")

macro(vecfilt_objects name sources)
  string(MAKE_C_IDENTIFIER "vecfilt_${name}" target)
  set(paths ${sources})
  list(REMOVE_ITEM UNNAMED ${paths})
  list(TRANSFORM paths PREPEND "${CSRC}/")
  add_library(${target} OBJECT ${paths})
  target_include_directories(${target} BEFORE PRIVATE "${CSRC}")
  target_compile_options(${target} PRIVATE ${C_FLAGS} ${ARGN} "SHELL:${VECFILT_CFLAGS}")
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
  if(WIN32 AND BUILD_SHARED_LIBS)
    target_compile_definitions(${target} PRIVATE "VF_API=__declspec(dllexport)")
  endif()
  list(APPEND OBJECTS $<TARGET_OBJECTS:${target}>)
endmacro()

macro(vecfilt_unit source variant)
  string(REPLACE _tmpl.c "" stem ${source})
  vecfilt_objects(${stem}_${variant} ${source} ${ARGN})
endmacro()

macro(vecfilt_template source variant)
  foreach(set IN LISTS INSTRUCTION_SETS)
    vecfilt_unit(${source} ${set}_${variant} ${FLAGS_${set}} ${ARGN})
  endforeach()
endmacro()

macro(vecfilt_folder folder)
  set(found ${UNNAMED})
  list(FILTER found INCLUDE REGEX "^${folder}")
  vecfilt_objects(scalar_${folder} "${found}" ${ARGN})
endmacro()

include("${CMAKE_CURRENT_LIST_DIR}/library.cmake")
