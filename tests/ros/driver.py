"""A robot for tests, which drives `~/next_leg` and tells TF where it is while the client spins."""

import math

from tf2_msgs.msg import TFMessage

from messages import transform, xy

SECONDS = 0.03


class Driver:
    """It moves a pose at each step. `shift` falsifies its pose, and `links` says which are sent."""

    def __init__(self, client, x, y, moves=True, name="", own_tf=False, seconds=SECONDS):
        """A fleet's robot has a name, which is its frames' prefix or names its own topic."""
        self.prefix = f"{name}/" if name and not own_tf else ""
        self.client, self.at, self.moves = client, (x, y), moves
        self.shift = (0, 0)
        self.links = ["odom", "base_link"]
        self.legs = client.listen(f"~/robots/{name}/next_leg" if name else "~/next_leg")
        self.leg, self.ahead, self.trail = None, [], []
        topic = f"/{name}/tf" if own_tf else "tf"
        self.tf = client.publishers.get(topic) or client.advertise(topic, TFMessage, 400)
        client.node.create_timer(seconds, self.step)

    def step(self):
        if self.legs and self.legs[-1] is not self.leg:
            self.leg = self.legs[-1]
            places = [tuple(place) for place in xy(self.leg)]
            gaps = [math.dist(self.at, place) for place in places]
            self.ahead = places[gaps.index(min(gaps)) :] if places else []
        if self.ahead and self.moves:
            self.at = self.ahead.pop(0)
            self.trail.append(self.at)
        odom, base = f"{self.prefix}odom", f"{self.prefix}base_link"
        links = {
            "odom": transform("map", odom, *self.shift).transforms[0],
            "base_link": transform(odom, base, *self.at).transforms[0],
        }
        for link in links.values():
            link.header.stamp = self.client.node.get_clock().now().to_msg()
        self.tf.publish(TFMessage(transforms=[links[name] for name in self.links]))

    def found(self):
        """Waits until the planner trusts its pose."""
        self.client.health(lambda _, values: values["pose"] == "trusted")
        return self

    def stopped(self):
        self.client.last(self.legs, lambda leg: not leg.poses)

    def passed(self, point):
        return any(math.dist(point, place) < 0.31 for place in self.trail)
