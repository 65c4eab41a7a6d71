"""Three simulated robots with grippers serve a stream of orders in the office map's warehouse.

The arguments of fleet.launch.py apply, such as rviz:=false and state_file:=FILE.
"""

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

SHARE = get_package_share_path("sstar_planner")
ROBOTS = ["alpha", "bravo", "charlie"]


def generate_launch_description() -> LaunchDescription:
    fleet = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(SHARE / "launch/fleet.launch.py")),
        launch_arguments=[
            ("mission", str(SHARE / "maps/office_deliveries.yaml")),
            ("robots", ",".join(ROBOTS)),
            ("driver", "simulated"),
        ],
    )
    grippers = [
        Node(package="sstar_planner", executable="simulated_gripper.py", namespace=name)
        for name in ROBOTS
    ]
    dispatcher = Node(
        package="sstar_planner", executable="warehouse_dispatcher.py", output="screen"
    )
    return LaunchDescription([fleet, *grippers, dispatcher])
