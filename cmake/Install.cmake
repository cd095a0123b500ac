# The headers, the vendored Eigen and the CMake package. A wheel carries the same files.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/multisel)
set(vendored_eigen_dir ${CMAKE_INSTALL_INCLUDEDIR}/multisel/third_party/eigen)

install(DIRECTORY cpp/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY third_party/eigen/ DESTINATION ${vendored_eigen_dir})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/multisel)
install(TARGETS multisel EXPORT multiselTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT multiselTargets NAMESPACE multisel:: DESTINATION ${package_dir})

configure_package_config_file(cmake/multiselConfig.cmake.in multiselConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS vendored_eigen_dir)
# Every release keeps the interface of those before it.
write_basic_package_version_file(multiselConfigVersion.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES
  ${PROJECT_BINARY_DIR}/multiselConfig.cmake
  ${PROJECT_BINARY_DIR}/multiselConfigVersion.cmake
  cmake/multiselDependencies.cmake
  DESTINATION ${package_dir})
