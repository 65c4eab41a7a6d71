# Builds the folder PACKAGE as a ROS interface package. The wheels lack these packages, so each
# folder holds the types that this project uses, field for field as in Jazzy.
cmake_minimum_required(VERSION 3.20)
project(${PACKAGE} C CXX)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(nav_msgs REQUIRED)

file(GLOB interfaces RELATIVE ${CMAKE_SOURCE_DIR} msg/*.msg srv/*.srv action/*.action)
include(interfaces.cmake)
generate_interfaces(${interfaces} DEPENDENCIES geometry_msgs nav_msgs std_msgs)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
