# Installs the library, its header, and what pkg-config and find_package read. The installed folder
# may be moved, as all its paths are relative.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package "${CMAKE_INSTALL_LIBDIR}/cmake/vecfilt")
install(TARGETS vecfilt EXPORT vecfilt INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES csrc/vecfilt.h TYPE INCLUDE)
install(EXPORT vecfilt NAMESPACE vecfilt:: FILE vecfiltConfig.cmake DESTINATION "${package}")
write_basic_package_version_file(vecfiltConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/vecfiltConfigVersion.cmake" DESTINATION "${package}")

cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX
           BASE_DIRECTORY "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" OUTPUT_VARIABLE upward)
set(PC_PREFIX "\${pcfiledir}/${upward}")
set(PC_LIBDIR "\${prefix}")
set(PC_INCLUDEDIR "\${prefix}")
cmake_path(APPEND PC_LIBDIR "${CMAKE_INSTALL_LIBDIR}")
cmake_path(APPEND PC_INCLUDEDIR "${CMAKE_INSTALL_INCLUDEDIR}")
list(TRANSFORM LIBM PREPEND -l OUTPUT_VARIABLE PC_LIBM)
set(PC_STATIC_LIBS ${PC_LIBM})
if(BUILD_SHARED_LIBS)
  set(PC_STATIC_LIBS "")
endif()
configure_file(cmake/vecfilt.pc.in vecfilt.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/vecfilt.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
