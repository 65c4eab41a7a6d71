"""Starts the planner beside a running Nav2: it plans on Nav2's costmap, and Nav2 drives its legs.

The other arguments of planner.launch.py apply too.
"""

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

PLANNER = get_package_share_path("sstar_planner") / "launch/planner.launch.py"

BESIDE_NAV2 = {
    "map_topic": "global_costmap/costmap",
    "map_type": "costmap",
    # Nav2 drives off on whatever it hears on goal_pose.
    "goal_topic": "sstar_planner/goal_pose",
    "namespace_tf": "true",
}


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            IncludeLaunchDescription(
                PythonLaunchDescriptionSource(str(PLANNER)), launch_arguments=BESIDE_NAV2.items()
            ),
            Node(
                package="sstar_planner",
                executable="nav2_follower.py",
                namespace=LaunchConfiguration("namespace"),
                output="screen",
            ),
        ]
    )
