<?xml version="1.0"?>
<package format="3">
  <name>sstar_planner</name>
  <version>0.1.0</version>
  <description>Multi-goal path planning on occupancy grids and in volumes with S*, for one robot or a fleet</description>
  <maintainer email="maintainers@example.invalid">The sstar_planner maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <!-- A distribution's cargo may be older than the rust-version of Cargo.toml: see docs/install.md. -->
  <buildtool_depend>cargo</buildtool_depend>
  <build_depend>libclang-dev</build_depend>

  <!-- r2r links to these. -->
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rcl_logging_spdlog</depend>
  <depend>rcl_yaml_param_parser</depend>
  <depend>rcutils</depend>
  <depend>rmw</depend>
  <depend>rmw_implementation</depend>
  <depend>rosidl_runtime_c</depend>
  <depend>rosidl_typesupport_c</depend>
  <depend>rosidl_typesupport_introspection_c</depend>

  <depend>action_msgs</depend>
  <depend>builtin_interfaces</depend>
  <depend>diagnostic_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>map_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rcl_interfaces</depend>
  <depend>rosgraph_msgs</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>std_srvs</depend>
  <depend>tf2_msgs</depend>
  <depend>unique_identifier_msgs</depend>
  <depend>visualization_msgs</depend>

  <!-- The driver is built wherever nav2_msgs is found. This orders a workspace that builds Nav2 too. -->
  <depend condition="$SSTAR_NAV2 == 1">nav2_msgs</depend>
  <!-- The same goes for the topic `octomap`. -->
  <depend condition="$SSTAR_OCTOMAP == 1">octomap_msgs</depend>

  <exec_depend>rosidl_default_runtime</exec_depend>

  <!-- The launch files and the examples. -->
  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rviz2</exec_depend>

  <test_depend>ament_cmake_pytest</test_depend>
  <test_depend>python3-pytest</test_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
