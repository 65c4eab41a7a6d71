cmake_minimum_required(VERSION 3.20)
project(sstar_planner C CXX)

execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/check-rust.sh
  RESULT_VARIABLE rust_unfit ERROR_VARIABLE advice)
if(rust_unfit)
  message(FATAL_ERROR "${advice}")
endif()

set(CARGO_PROFILE release CACHE STRING "The cargo profile to build with")
set(CARGO_TARGET_DIR ${PROJECT_BINARY_DIR}/cargo CACHE PATH "Where cargo builds")

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)

# The packages whose types appear in ours, and the others that the node speaks.
set(field_packages builtin_interfaces geometry_msgs nav_msgs std_msgs)
set(topic_packages
  diagnostic_msgs map_msgs rosgraph_msgs sensor_msgs std_srvs tf2_msgs visualization_msgs)
foreach(package IN LISTS field_packages topic_packages)
  find_package(${package} REQUIRED)
endforeach()

set(programs planner_node)
set(cargo_features ros)
find_package(nav2_msgs QUIET)
if(nav2_msgs_FOUND)
  # Some of Nav2's messages have fields from the second package.
  list(APPEND topic_packages nav2_msgs geographic_msgs)
  list(APPEND programs nav2_driver)
  set(cargo_features nav2)
endif()
find_package(octomap_msgs QUIET)
if(octomap_msgs_FOUND)
  list(APPEND topic_packages octomap_msgs)
  string(APPEND cargo_features ",octomap")
endif()

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  msg/*.msg srv/*.srv action/*.action)
include(scripts/interfaces.cmake)
generate_interfaces(${interfaces} DEPENDENCIES ${field_packages})

# CMake will not export a path inside the source tree, and NumPy's headers are there when in .ros/.
set(python_bindings ${PROJECT_NAME}__rosidl_generator_py)
if(TARGET ${python_bindings})
  get_property(headers TARGET ${python_bindings} PROPERTY INTERFACE_INCLUDE_DIRECTORIES)
  set_property(TARGET ${python_bindings}
    PROPERTY INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:${headers}>")
endif()

# r2r generates bindings for these packages only. It keeps them until its environment changes, even
# if a message does, so the list ends with a made-up package named after our definitions' digest.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${interfaces})
foreach(interface IN LISTS interfaces)
  file(STRINGS ${interface} fields REGEX "^[^#]")
  string(MD5 digest "${digest}${interface}${fields}")
endforeach()
set(r2r_packages ${PROJECT_NAME} ${field_packages} ${topic_packages} service_msgs ${digest})

# A search path of the environment with `first` at its head. It is the same whether or not this
# package was sourced when the build began.
function(search_path result first variable)
  string(REGEX MATCHALL "[^:]+" folders "${first}:$ENV{${variable}}")
  list(REMOVE_DUPLICATES folders)
  list(JOIN folders ":" folders)
  set(${result} "${folders}" PARENT_SCOPE)
endfunction()
search_path(r2r_prefixes ${CMAKE_INSTALL_PREFIX} AMENT_PREFIX_PATH)
search_path(r2r_libraries ${CMAKE_INSTALL_PREFIX}/lib LD_LIBRARY_PATH)

# r2r does not know Kilted by name. What it uses of rcl is as in Jazzy.
string(REPLACE kilted jazzy r2r_distro "$ENV{ROS_DISTRO}")

configure_file(scripts/cargo-ros.in cargo-ros @ONLY)

install(DIRECTORY config launch maps DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)
install(PROGRAMS examples/fleet_dispatcher.py examples/nav2_follower.py examples/open_rviz.py
  examples/send_mission.py examples/simulated_gripper.py examples/simulated_robot.py
  examples/warehouse_dispatcher.py DESTINATION lib/${PROJECT_NAME})
install(FILES examples/common.py DESTINATION lib/${PROJECT_NAME})

# r2r finds messages only in an ament prefix, so cargo runs once ours have been installed.
configure_file(scripts/install-programs.cmake.in install-programs.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/install-programs.cmake)

if(BUILD_TESTING)
  add_test(NAME cargo COMMAND ${PROJECT_BINARY_DIR}/cargo-ros test --locked --all-features)
  # It compiles the tests first, which is slow on a robot's computer.
  set_tests_properties(cargo PROPERTIES TIMEOUT 3600)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(ros tests/ros TIMEOUT 3600)
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
