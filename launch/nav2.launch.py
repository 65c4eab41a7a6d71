"""Starts the planner on Nav2's costmap, and the driver that has Nav2 drive its legs.

The arguments of planner.launch.py apply too, but for map, which is Nav2's.
"""

from pathlib import Path

from ament_index_python import get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
)
from launch.conditions import IfCondition
from launch.launch_description_sources import (
    AnyLaunchDescriptionSource,
    PythonLaunchDescriptionSource,
)
from launch_ros.actions import Node, SetRemap

SHARE = get_package_share_path("sstar_planner")

BESIDE_NAV2 = {
    # The planner would publish that file over the costmap.
    "map": "",
    "map_topic": "global_costmap/costmap",
    "map_type": "costmap",
    # Nav2 drives off on whatever it hears on goal_pose.
    "goal_topic": "sstar_planner/goal_pose",
    "namespace_tf": "true",
}
ACTION_PARTS = ["send_goal", "cancel_goal", "get_result", "feedback", "status"]


def start_driver(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    # An argument that is left empty must not override the parameter file.
    overrides: dict[str, bool | str] = {}
    if given.get("use_sim_time"):
        overrides["use_sim_time"] = IfCondition(given["use_sim_time"]).evaluate(context)
    if given["driver_mode"]:
        overrides["mode"] = given["driver_mode"]
    if IfCondition(given["replace_waypoint_follower"]).evaluate(context):
        overrides["waypoint_follower"] = True
    files = [Path(given["params_file"]).expanduser()] if "params_file" in given else []
    driver = Node(
        package="sstar_planner",
        executable="nav2_driver",
        name="nav2_follower",
        namespace=given["namespace"],
        parameters=[*files, overrides],
        respawn=IfCondition(given.get("respawn", "false")).evaluate(context),
        output="screen",
    )
    return [driver]


def start_nav2(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    actions: list[Action] = []
    if IfCondition(given["replace_waypoint_follower"]).evaluate(context):
        # Nav2's lifecycle manager needs its waypoint follower, so that is only given another name.
        names = [f"follow_waypoints/_action/{part}" for part in ACTION_PARTS]
        actions += [SetRemap(f"waypoint_follower:{name}", f"nav2_{name}") for name in names]
    if given["nav2_launch"]:
        source = AnyLaunchDescriptionSource(str(Path(given["nav2_launch"]).expanduser()))
        actions.append(GroupAction([IncludeLaunchDescription(source)]))
    return actions


def generate_launch_description() -> LaunchDescription:
    planner = PythonLaunchDescriptionSource(str(SHARE / "launch/planner.launch.py"))
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "driver_mode",
                default_value="",
                description="follow_path or navigate_to_pose, in place of the file's value",
            ),
            DeclareLaunchArgument(
                "replace_waypoint_follower",
                default_value="false",
                description="Serve follow_waypoints in place of a Nav2 that is launched later",
            ),
            DeclareLaunchArgument(
                "nav2_launch",
                default_value="",
                description="A launch file of Nav2 to start as well, with the same arguments",
            ),
            # The group keeps the planner's arguments from reaching Nav2.
            GroupAction(
                [
                    IncludeLaunchDescription(planner, launch_arguments=BESIDE_NAV2.items()),
                    OpaqueFunction(function=start_driver),
                ]
            ),
            OpaqueFunction(function=start_nav2),
        ]
    )
