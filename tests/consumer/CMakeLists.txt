# A project of someone else's that uses multisel. tests/packaging/test_consumer.py builds it in each way.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(OWN_EIGEN)
  find_package(Eigen3 REQUIRED NO_MODULE)
else()
  set(CMAKE_DISABLE_FIND_PACKAGE_Eigen3 ON)
endif()

if(MULTISEL_SOURCE)
  add_subdirectory(${MULTISEL_SOURCE} multisel)
else()
  find_package(multisel 0.1 CONFIG REQUIRED)
endif()

add_executable(app ${APP_SOURCE})
target_link_libraries(app PRIVATE multisel::multisel)
