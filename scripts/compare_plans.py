"""Checks that two builds of `sstar` give the same plans.

    compare_plans.py COMMAND COMMAND [FOLDER ...]

It plans the shipped missions, and those of each folder. A folder's index.json lists for each
mission its `name`, its `params`, and its `map` in the folder SSTAR_DATA.
"""

import json
import math
import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

SHIPPED = [
    "maps/office.yaml --goals maps/office_mission.yaml",
    "maps/office.yaml --goals maps/office_mission.yaml --set inflation_radius=0",
    "maps/office.yaml --goals maps/office_mission.yaml --params config/aerial.yaml",
    "maps/office.yaml --goals maps/office_patrol.yaml",
    "maps/office.yaml --goals maps/office_charging.yaml",
    "maps/office.yaml --goals maps/office_fleet.yaml --set separation=0.8",
    "maps/yard.bt --goals maps/yard_mission.yaml --params config/inspection.yaml",
]


def missions(folders: list[str]) -> Iterator[list[str]]:
    yield from map(str.split, SHIPPED)
    for folder in map(Path, folders):
        for case in json.loads((folder / "index.json").read_text()):
            words = [str(Path(os.environ["SSTAR_DATA"]) / case["map"])]
            words += ["--goals", str(folder / f"{case['name']}.yaml")]
            yield words + [f"--set={key}={value}" for key, value in case["params"].items()]


def plan(command: str, mission: list[str]) -> Any:
    words = [*shlex.split(command), "plan", *mission, "--json", "--set=time_limit=0"]
    answer = json.loads(subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout)
    del answer["timings_ms"]
    return answer


def is_close(one: Any, other: Any) -> bool:
    """C libraries differ in the last bit of a sine or a hypotenuse."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(is_close(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(is_close, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12, abs_tol=1e-9)
    return one == other


def main() -> int:
    first, second, *folders = sys.argv[1:]
    verdicts = []
    for mission in missions(folders):
        one, other = plan(first, mission), plan(second, mission)
        verdict = "identical" if one == other else "equal" if is_close(one, other) else "DIFFERENT"
        print(f"{verdict:9}  {Path(mission[2]).stem} {' '.join(mission[3:])}", flush=True)
        verdicts.append(verdict)
    return int("DIFFERENT" in verdicts)


if __name__ == "__main__":
    sys.exit(main())
