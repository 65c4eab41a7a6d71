"""The real planner and driver, wired as nav2.launch.py wires them, beside the stand-in for Nav2."""

import itertools
import signal
import time

from harness import Process, is_newer
from nav2 import COSTMAP, Nav2
from programs import example

ON_COSTMAP = ["-r", f"map:={COSTMAP}", "-r", f"map_updates:={COSTMAP}_updates"]


class Stack(Nav2):
    def __init__(self, client, planner=None, driver=None, marks=None, **options):
        super().__init__(client, **options)
        if marks is not None:
            self.costmap.marks = self.costmap.sent = marks
        self.planner_parameters, self.driver_parameters = planner or {}, driver or {}
        self.start_planner()
        self.start_driver()

    def start_planner(self):
        self.client.start(*ON_COSTMAP, map_type="costmap", **self.planner_parameters)

    def kill_planner(self):
        self.client.process.stop(signal.SIGKILL)
        self.client.process = None

    def start_driver(self):
        rules = [("-p", f"{name}:={value}") for name, value in self.driver_parameters.items()]
        space = ["-r", f"__ns:={self.client.namespace}"]
        self.driver = Process(
            example("nav2_driver"), "--ros-args", *space, *itertools.chain(*rules)
        )
        self.driver_says("")

    def driver_says(self, text):
        """Waits for a diagnostic status of the driver with this text, and returns it."""
        name, heard = f"{self.client.namespace[1:]}/nav2_follower: driver", self.client.diagnostics
        since = time.time()

        def find():
            statuses = (array.status[0] for array in heard if is_newer(array, since))
            return next((it for it in statuses if it.name == name and text in it.message), None)

        heard.clear()
        return self.client.wait(find, f"the driver to say {text!r}")

    def wait_for_contact(self):
        """Waits until the planner has answered the driver, and so knows that there is one."""
        self.driver_says("standing by")

    def wait_until_past(self, x):
        self.client.wait(lambda: self.at[0] > x, "the robot to get going")

    def wait_until_still(self):
        self.client.wait(lambda: not self.is_driving(), "the robot to stop")

    def stays_still(self, seconds):
        steps = len(self.trail)
        self.client.idle(seconds)
        return len(self.trail) == steps

    def close(self):
        self.driver.child.send_signal(signal.SIGINT)
        self.client.wait(lambda: self.driver.child.poll() is not None, "the driver to end")
        print(self.driver.log)  # pytest shows this if the test fails.
        super().close()
        assert self.driver.child.returncode == 0
