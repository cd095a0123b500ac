# The licences of what a wheel holds beside our code and Eigen: pybind11, which is compiled in, and libgomp, which
# auditwheel bundles. They are taken from the copies that the build uses.
if(NOT SKBUILD_METADATA_DIR)
  return()
endif()

function(_multisel_install_notices name)
  file(GLOB found ${ARGN})
  if(NOT found)
    message(WARNING "multisel: the licence of ${name} was not found, so do not distribute this wheel")
  endif()
  foreach(notice IN LISTS found)
    file(REAL_PATH ${notice} notice)
    install(FILES ${notice} DESTINATION ${SKBUILD_METADATA_DIR}/licenses/${name})
  endforeach()
endfunction()

file(REAL_PATH "${pybind11_DIR}/../../../.." site_packages)
_multisel_install_notices(pybind11
  "${site_packages}/pybind11-*.dist-info/LICENSE*" "${site_packages}/pybind11-*.dist-info/licenses/LICENSE*")

if("gomp" IN_LIST OpenMP_CXX_LIB_NAMES)
  # Where Debian keeps them, and where the manylinux images do.
  _multisel_install_notices(libgomp
    /usr/share/doc/libgomp1/copyright /usr/share/common-licenses/GPL-3
    /usr/share/licenses/libgcc/COPYING3 /usr/share/licenses/libgcc/COPYING.RUNTIME)
endif()
