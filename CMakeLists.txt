cmake_minimum_required(VERSION 3.16)
project(bd_gnss_driver)

option(BD_GNSS_INSTALL_SOURCES "Install the Python sources beside the generated messages" ON)

include(cmake/interfaces.cmake)
generate_interfaces(builtin_interfaces diagnostic_msgs geometry_msgs std_msgs)
include(cmake/stand_ins.cmake)

install(PROGRAMS scripts/driver_node scripts/bd-gnss DESTINATION lib/${PROJECT_NAME})
install(DIRECTORY launch config DESTINATION share/${PROJECT_NAME}
  PATTERN "__pycache__" EXCLUDE PATTERN "*.pyc" EXCLUDE)
# `bd-gnss bag` embeds these definitions, and needs no ROS to find them.
install(DIRECTORY stand_ins DESTINATION share/${PROJECT_NAME} FILES_MATCHING PATTERN "*.msg")

if(BUILD_TESTING)
  find_package(launch_testing_ament_cmake QUIET)
  if(launch_testing_ament_cmake_FOUND)
    foreach(name test_launch_files test_fusion)
      add_launch_test(test/launching/${name}.py TIMEOUT 600
        PYTHON_EXECUTABLE "${Python3_EXECUTABLE}"
        APPEND_ENV "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/test")
    endforeach()
    # The manual's example sets nothing itself, so it is kept apart from other nodes here.
    add_launch_test(test/launching/example/test_outage.py
      PYTHON_EXECUTABLE "${Python3_EXECUTABLE}"
      ENV ROS_LOCALHOST_ONLY=1 ROS_DOMAIN_ID=19)
    find_package(ament_cmake_pytest REQUIRED)
    # conftest.py needs the libraries of the whole suite.
    ament_add_pytest_test(test_fusion_set_up test/launching/test_fusion_set_up.py
      ENV PYTEST_ADDOPTS=--noconftest WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  else()
    message(STATUS "launch_testing_ament_cmake is not installed: skipping the launch tests")
  endif()
endif()

ament_package()

# Last, because from Lyrical on ament_package() installs the empty __init__.py of the messages.
if(BD_GNSS_INSTALL_SOURCES)
  # ament_python_install_package would clash with the package that rosidl generates.
  ament_get_python_install_dir(python_dir)
  install(DIRECTORY bd_gnss_driver/ DESTINATION "${python_dir}/${PROJECT_NAME}"
    PATTERN "__pycache__" EXCLUDE PATTERN "*.pyc" EXCLUDE)
  install(PROGRAMS scripts/bd-gnss DESTINATION bin)
endif()
