#!/usr/bin/env python3
"""Submits a random order in the office's warehouse every few seconds, and prints how each goes."""

import random
import uuid

from rclpy.node import Node
from sstar_planner.msg import Plan, Task, TaskList, TaskReceipt, TaskStatus, TaskStop, Waypoint
from sstar_planner.srv import SubmitTasks

from common import LATCHED, ros_session, spin_until_interrupted

SHELVES = [Waypoint(x=x, y=y) for x in (26.0, 29.0, 32.0) for y in (10.8, 14.0, 17.2)]
STATIONS = [Waypoint(x=24.0, y=2.4), Waypoint(x=32.6, y=2.4)]
STATES = ["queued", "assigned", "under way", "done", "failed", "cancelled"]
SECONDS_BETWEEN_ORDERS = 8.0


class Dispatcher(Node):
    def __init__(self) -> None:
        super().__init__("warehouse_dispatcher")
        self.has_fleet = False
        # The orders that have no receipt yet, and the last state of each listed task.
        self.unconfirmed: dict[str, Task] = {}
        self.states: dict[str, int] = {}
        self.client = self.create_client(SubmitTasks, "sstar_planner/submit_tasks")
        self.create_subscription(Plan, "sstar_planner/plan", self.on_plan, LATCHED)
        self.create_subscription(TaskList, "sstar_planner/tasks", self.on_tasks, LATCHED)
        self.create_timer(SECONDS_BETWEEN_ORDERS, self.submit_order)

    def on_plan(self, plan: Plan) -> None:
        if plan.routes and not self.has_fleet:
            self.has_fleet = True
            self.submit_order()

    def submit_order(self) -> None:
        if not self.has_fleet:
            return
        pickup = TaskStop(place=random.choice(SHELVES), wait=1.0, action="load")
        dropoff = TaskStop(place=random.choice(STATIONS), wait=1.0, action="unload")
        order = Task(id=f"order_{uuid.uuid4().hex[:8]}", stops=[pickup, dropoff])
        self.unconfirmed[order.id] = order
        # An id is added only once, so it is safe to send an order again if its reply was lost.
        reply = self.client.call_async(SubmitTasks.Request(tasks=list(self.unconfirmed.values())))
        reply.add_done_callback(lambda done: self.on_receipts(done.result().receipts))

    def on_receipts(self, receipts: list[TaskReceipt]) -> None:
        for receipt in receipts:
            self.unconfirmed.pop(receipt.id, None)
            if receipt.result == TaskReceipt.REFUSED:
                print(f"{receipt.id} is refused: {receipt.reason}", flush=True)

    def on_tasks(self, listed: TaskList) -> None:
        for task in listed.tasks:
            if self.states.get(task.id) != task.state and task.state != TaskStatus.QUEUED:
                print(f"{task.id} is {STATES[task.state]} ({task.robot}) {task.reason}", flush=True)
        self.states = {task.id: task.state for task in listed.tasks}


if __name__ == "__main__":
    with ros_session():
        spin_until_interrupted(Dispatcher())
