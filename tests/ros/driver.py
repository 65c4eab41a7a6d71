"""A robot for tests, which drives `~/next_leg` and tells TF where it is while the client spins."""

import math

from tf2_msgs.msg import TFMessage

from messages import transform, xy

SECONDS = 0.03


class Driver:
    """It moves a pose at each step. `shift` falsifies its pose, and `links` says which are sent."""

    def __init__(self, client, x, y, moves=True):
        self.client, self.at, self.moves = client, (x, y), moves
        self.shift = (0, 0)
        self.links = ["odom", "base_link"]
        self.legs = client.listen("~/next_leg")
        self.leg, self.ahead, self.trail = None, [], []
        self.tf = client.publishers.get("tf") or client.advertise("tf", TFMessage, 400)
        client.node.create_timer(SECONDS, self.step)

    def step(self):
        if self.legs and self.legs[-1] is not self.leg:
            self.leg = self.legs[-1]
            places = [tuple(place) for place in xy(self.leg)]
            gaps = [math.dist(self.at, place) for place in places]
            self.ahead = places[gaps.index(min(gaps)) :] if places else []
        if self.ahead and self.moves:
            self.at = self.ahead.pop(0)
            self.trail.append(self.at)
        links = [transform("map", "odom", *self.shift), transform("odom", "base_link", *self.at)]
        links = [each.transforms[0] for each in links]
        for link in links:
            link.header.stamp = self.client.node.get_clock().now().to_msg()
        self.tf.publish(
            TFMessage(transforms=[it for it in links if it.child_frame_id in self.links])
        )

    def found(self):
        """Waits until the planner trusts its pose."""
        self.client.health(lambda _, values: values["pose"] == "trusted")
        return self

    def stopped(self):
        self.client.last(self.legs, lambda leg: not leg.poses)

    def passed(self, point):
        return any(math.dist(point, place) < 0.31 for place in self.trail)
