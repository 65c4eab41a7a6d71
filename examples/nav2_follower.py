#!/usr/bin/env python3
"""Another name for nav2_driver, which drives the planner's legs with Nav2."""

import os
import sys
from pathlib import Path

from ament_index_python import get_package_prefix

if __name__ == "__main__":
    driver = Path(get_package_prefix("sstar_planner")) / "lib/sstar_planner/nav2_driver"
    if not driver.exists():
        sys.exit("There is no nav2_driver: install nav2_msgs, and build sstar_planner afresh.")
    os.execv(driver, [str(driver), *sys.argv[1:]])
