# Generates a package's messages, services and actions.

# On the ROS wheels this is done in half the time. Another ROS may generate code that a unity build breaks.
option(ON_WHEELS "ROS is that of scripts/wheels" OFF)

macro(generate_interfaces)
  if(ON_WHEELS)
    set(CMAKE_UNITY_BUILD ON)
    set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
    # The wheels have no rclcpp, without which no program can use the C++ types.
    find_package(rclcpp QUIET)
    if(NOT rclcpp_FOUND)
      list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "_cpp:")
    endif()
  endif()
  rosidl_generate_interfaces(${PROJECT_NAME} ${ARGN})
  # These targets' files repeat each other's names, so they cannot be compiled as one.
  foreach(part IN ITEMS generator_c typesupport_fastrtps_cpp typesupport_introspection_cpp)
    if(TARGET ${PROJECT_NAME}__rosidl_${part})
      set_property(TARGET ${PROJECT_NAME}__rosidl_${part} PROPERTY UNITY_BUILD OFF)
    endif()
  endforeach()
endmacro()
