"""Runs a fleet's mission. Given a driver or a separation, one planner keeps the robots apart.

With neither, or with separation:=0, each robot has a planner of its own, /NAME/sstar_planner.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from ament_index_python import get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
    SetLaunchConfiguration,
)
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

SHARE = get_package_share_path("sstar_planner")


def include(name: str, **arguments: str) -> Action:
    """Include a launch file of this package, keeping its arguments to itself."""
    source = PythonLaunchDescriptionSource(str(SHARE / "launch" / name))
    return GroupAction([IncludeLaunchDescription(source, launch_arguments=arguments.items())])


def file_has_separation(context: LaunchContext) -> bool:
    """Whether the parameter file surely gives the planner one. Another node's does not count."""
    file = Path(context.launch_configurations.get("params_file", "")).expanduser()
    sections: Any = yaml.safe_load(file.read_bytes()) if file.is_file() else {}
    values = []
    for node in ("/sstar_planner", "sstar_planner", "/**"):
        with suppress(LookupError, TypeError, ValueError):
            values.append(float(sections[node]["ros__parameters"]["separation"]))
    return bool(values) and all(value > 0 for value in values)


def default_separation(context: LaunchContext) -> list[Action]:
    """With a driver, keep the robots apart even if no argument or file says how far."""
    given = context.launch_configurations
    is_needed = given["driver"] and not given["separation"] and not file_has_separation(context)
    return [SetLaunchConfiguration("separation", "0.8")] if is_needed else []


def start_robots(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    if not (float(given["separation"]) if given["separation"] else file_has_separation(context)):
        dispatcher = Node(
            package="sstar_planner", executable="fleet_dispatcher.py", output="screen"
        )
        notice = LogInfo(msg="Nothing keeps these robots apart. For that, set separation above 0.")
        return [notice, include("robots.launch.py", map=""), dispatcher]

    # An argument that is left empty must not override the parameter file.
    clock = {}
    if given.get("use_sim_time"):
        clock["use_sim_time"] = IfCondition(given["use_sim_time"]).evaluate(context)
    nodes: list[Action] = []
    for name in (name.strip() for name in given["robots"].split(",")):
        if given["driver"] == "simulated":
            program = "simulated_robot.py"
            nodes.append(
                Node(package="sstar_planner", executable=program, arguments=["--name", name])
            )
        elif given["driver"] == "nav2":
            files = [given["params_file"]] if "params_file" in given else []
            driver = Node(
                package="sstar_planner",
                executable="nav2_driver",
                name="nav2_follower",
                namespace=name,
                parameters=[*files, {"robot": name, **clock}],
                respawn=IfCondition(given.get("respawn", "false")).evaluate(context),
                output="screen",
            )
            nodes.append(driver)
    return nodes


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
            DeclareLaunchArgument(
                "robots",
                default_value="alpha,bravo,charlie",
                description="The robots' names, with commas between them",
            ),
            DeclareLaunchArgument(
                "separation",
                default_value="",
                description="Metres between the robots' centres; with a driver, 0.8 by default",
            ),
            DeclareLaunchArgument(
                "driver",
                default_value="",
                choices=["", "own", "simulated", "nav2"],
                description="What drives each robot's legs: your own program, a model, or Nav2",
            ),
            OpaqueFunction(function=default_separation),
            include("planner.launch.py"),
            OpaqueFunction(function=start_robots),
            Node(
                package="sstar_planner",
                executable="send_mission.py",
                arguments=[LaunchConfiguration("mission")],
                output="screen",
            ),
        ]
    )
