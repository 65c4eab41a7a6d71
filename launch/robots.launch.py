"""Starts one planner node for each robot, in the robot's namespace, all on the one map /map.

The arguments params_file and use_sim_time of planner.launch.py apply to every node.
"""

from ament_index_python import get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource

PLANNER = get_package_share_path("sstar_planner") / "launch/planner.launch.py"


def start_planners(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    robots = [name.strip() for name in given["robots"].split(",")]
    if "" in robots or len(set(robots)) < len(robots):
        raise ValueError(f"robots: '{given['robots']}' has an empty or repeated name")

    planners: list[Action] = []
    for robot in robots:
        arguments = {
            "namespace": robot,
            # One node loads the file, and the others hear the map from it.
            "map": given["map"] if robot == robots[0] else "",
            "map_topic": given.get("map_topic", "/map"),
            "mission_file": "",
            "rviz": "false",
        }
        if given.get("state_file"):
            arguments["state_file"] = f"{given['state_file']}.{robot.replace('/', '.')}"
        if given["tf"] == "namespaced":
            arguments["namespace_tf"] = "true"
        else:
            arguments["base_frame"] = f"{robot}/{given.get('base_frame') or 'base_link'}"
        source = PythonLaunchDescriptionSource(str(PLANNER))
        # The group keeps one robot's arguments from reaching the next.
        planners.append(
            GroupAction([IncludeLaunchDescription(source, launch_arguments=arguments.items())])
        )
    return planners


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "robots",
                default_value="alpha,bravo,charlie",
                description="The robots' namespaces, with commas between them",
            ),
            DeclareLaunchArgument(
                "map",
                default_value="",
                description="A map file to publish on /map, so that no map server is needed",
            ),
            DeclareLaunchArgument(
                "tf",
                default_value="namespaced",
                choices=["namespaced", "prefixed"],
                description="Each robot has its own /NAME/tf, or the frame NAME/base_link on /tf",
            ),
            OpaqueFunction(function=start_planners),
        ]
    )
