# Builds the folder PACKAGE as a ROS interface package. The wheels lack these packages, so each
# folder holds the types that this project uses, field for field as in Jazzy.
cmake_minimum_required(VERSION 3.20)
project(${PACKAGE} C CXX)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(nav_msgs REQUIRED)

file(GLOB interfaces RELATIVE ${CMAKE_SOURCE_DIR} msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PACKAGE} ${interfaces} DEPENDENCIES geometry_msgs nav_msgs std_msgs)
# These targets' files define the same names, so a unity build cannot compile them as one.
foreach(part IN ITEMS generator_c typesupport_introspection_cpp)
  if(TARGET ${PACKAGE}__rosidl_${part})
    set_property(TARGET ${PACKAGE}__rosidl_${part} PROPERTY UNITY_BUILD OFF)
  endif()
endforeach()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
