"""Shows an inspection flight through the shipped yard in RViz. It needs no robot.

With drive:=true a simulated multicopter flies it.
"""

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

SHARE = get_package_share_path("sstar_planner")

# Name, default and description.
ARGUMENTS = [
    ("namespace", "", "For all the nodes"),
    ("map", str(SHARE / "maps/yard.bt"), "An OctoMap or a point cloud"),
    ("mission_file", str(SHARE / "maps/yard_mission.yaml"), "The mission"),
    ("params_file", str(SHARE / "config/inspection.yaml"), "The parameter file"),
    ("rviz", "true", "Start RViz"),
    ("drive", "false", "Start a simulated robot over the yard's pad, which flies what is planned"),
]


def generate_launch_description() -> LaunchDescription:
    planner = PythonLaunchDescriptionSource(str(SHARE / "launch/planner.launch.py"))
    robot = Node(
        condition=IfCondition(LaunchConfiguration("drive")),
        package="sstar_planner",
        executable="simulated_robot.py",
        namespace=LaunchConfiguration("namespace"),
        arguments=["--start", "2", "2", "1"],
        output="screen",
    )
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in ARGUMENTS
    ]
    return LaunchDescription([GroupAction([*arguments, IncludeLaunchDescription(planner), robot])])
