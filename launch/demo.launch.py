"""Shows a planned round of the shipped office map in RViz. It needs no robot and no map server.

With drive:=true a simulated robot drives the round, and a door shuts on its way.
"""

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration, PythonExpression
from launch_ros.actions import Node

SHARE = get_package_share_path("sstar_planner")
# The robot's battery lasts for less than its mission says. The other rounds need none.
RANGE = ["65 if '", LaunchConfiguration("round"), "' == 'charging' else 1e9"]


def generate_launch_description() -> LaunchDescription:
    planner = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(SHARE / "launch/planner.launch.py")),
        launch_arguments=[("map", str(SHARE / "maps/office.yaml"))],
    )
    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="For all the nodes"),
            DeclareLaunchArgument("rviz", default_value="true", description="Start RViz"),
            DeclareLaunchArgument(
                "send_mission",
                default_value="true",
                description="Send the office's round; false leaves the map empty for your clicks",
            ),
            DeclareLaunchArgument(
                "round",
                default_value="mission",
                choices=["mission", "patrol", "charging"],
                description="Which round to send, of the files maps/office_NAME.yaml",
            ),
            DeclareLaunchArgument(
                "drive",
                default_value="false",
                description="Start a simulated robot at the dock, which drives whatever is planned",
            ),
            GroupAction([planner]),
            Node(
                condition=IfCondition(LaunchConfiguration("send_mission")),
                package="sstar_planner",
                executable="send_mission.py",
                namespace=LaunchConfiguration("namespace"),
                arguments=[[str(SHARE / "maps/office_"), LaunchConfiguration("round"), ".yaml"]],
                output="screen",
            ),
            Node(
                condition=IfCondition(LaunchConfiguration("drive")),
                package="sstar_planner",
                executable="simulated_robot.py",
                namespace=LaunchConfiguration("namespace"),
                arguments=["--door", "--range", PythonExpression(RANGE)],
                output="screen",
            ),
        ]
    )
