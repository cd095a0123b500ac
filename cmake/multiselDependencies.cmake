# Finds what multisel::multisel links to. It runs in the consumer's project, also after an install, so
# that the consumer's own Eigen and OpenMP are the ones used.
function(_multisel_find_dependencies vendored_eigen libraries_out includes_out options_out)
  find_package(Threads REQUIRED)
  set(libraries Threads::Threads)
  set(includes "")
  set(options "")

  if(NOT MULTISEL_VENDORED_EIGEN AND NOT TARGET Eigen3::Eigen)
    find_package(Eigen3 QUIET NO_MODULE)
  endif()
  if(NOT MULTISEL_VENDORED_EIGEN AND TARGET Eigen3::Eigen AND NOT (Eigen3_VERSION AND Eigen3_VERSION VERSION_LESS 3.4))
    list(APPEND libraries Eigen3::Eigen)
  elseif(MULTISEL_VENDORED_EIGEN OR MSVC OR NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
    set(includes "${vendored_eigen}")
  else()
    # Last on the path, so that an Eigen which CMake does not know of is not shadowed by our few modules.
    set(options "$<$<COMPILE_LANGUAGE:CXX>:-idirafter${vendored_eigen}>")
  endif()

  if(NOT DEFINED MULTISEL_OPENMP OR MULTISEL_OPENMP)
    find_package(OpenMP QUIET COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
      list(APPEND libraries OpenMP::OpenMP_CXX)
    else()
      message(STATUS "multisel: no OpenMP found; the kernels will use standard threads")
    endif()
  endif()

  set(${libraries_out} "${libraries}" PARENT_SCOPE)
  set(${includes_out} "${includes}" PARENT_SCOPE)
  set(${options_out} "${options}" PARENT_SCOPE)
endfunction()
