"""A fleet example: /sstar_planner shares out the goals, and each robot's node plans its part."""

from ament_index_python import get_package_share_path
from launch import Action, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

SHARE = get_package_share_path("sstar_planner")


def include(name: str, **arguments: str) -> Action:
    """Include a launch file of this package, keeping its arguments to itself."""
    source = PythonLaunchDescriptionSource(str(SHARE / "launch" / name))
    return GroupAction([IncludeLaunchDescription(source, launch_arguments=arguments.items())])


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "map", default_value=str(SHARE / "maps/office.yaml"), description="The map file"
            ),
            DeclareLaunchArgument(
                "mission",
                default_value=str(SHARE / "maps/office_fleet.yaml"),
                description="A mission file whose robots are those of the argument robots",
            ),
            DeclareLaunchArgument("rviz", default_value="true", description="Start RViz"),
            include("planner.launch.py"),
            include("robots.launch.py", map=""),
            Node(package="sstar_planner", executable="fleet_dispatcher.py", output="screen"),
            Node(
                package="sstar_planner",
                executable="send_mission.py",
                arguments=[LaunchConfiguration("mission")],
                output="screen",
            ),
        ]
    )
