"""A client of the interactive markers that keeps RViz's rules."""

from visualization_msgs.msg import InteractiveMarkerFeedback as Feedback
from visualization_msgs.msg import InteractiveMarkerUpdate, MarkerArray
from visualization_msgs.srv import GetInteractiveMarkers

from harness import VOLATILE
from messages import pose


class Editor:
    def __init__(self, client):
        self.client = client
        self.updates = client.listen("~/edit/update", InteractiveMarkerUpdate, VOLATILE)
        self.overlays = client.listen("~/overlay", MarkerArray)
        client.advertise("~/edit/feedback", Feedback, VOLATILE)
        client.last(self.overlays)
        first = client.call("~/edit/get_interactive_markers", GetInteractiveMarkers)
        self.sequence, self.known = first.sequence_number, {it.name: it for it in first.markers}
        self.sent_whole = 0

    def handles(self):
        """The markers, after every update so far."""
        while self.updates:
            update = self.updates.pop(0)
            if update.seq_num > self.sequence:
                assert update.seq_num == self.sequence + 1
                self.sequence = update.seq_num
                self.known |= {marker.name: marker for marker in update.markers}
                self.sent_whole += len(update.markers)
                for moved in update.poses:
                    self.known[moved.name].pose = moved.pose
                for name in update.erases:
                    del self.known[name]
        return self.known

    def handle(self, name, at=None):
        """Waits until there is such a marker, at a place if one is given."""

        def find():
            marker = self.handles().get(name)
            place = marker and (marker.pose.position.x, marker.pose.position.y)
            return marker if at is None or place == at else None

        return self.client.wait(find, f"the handle {name} at {at}")

    def tell(self, name, event, frame="map", **fields):
        feedback = Feedback(marker_name=name, event_type=event, **fields)
        feedback.header.frame_id = frame
        self.client.send("~/edit/feedback", feedback)

    def drag(self, name, x, y, yaw=0.0, z=0.0, frame="map"):
        self.tell(name, Feedback.MOUSE_DOWN, pose=self.handle(name).pose)
        for event in (Feedback.POSE_UPDATE, Feedback.MOUSE_UP):
            self.handle(name).pose = pose(x, y, yaw, z)
            self.tell(name, event, frame, pose=pose(x, y, yaw, z))

    def choose(self, title, name="menu"):
        (entry,) = (it for it in self.handle(name).menu_entries if it.title.startswith(title))
        self.tell(name, Feedback.MENU_SELECT, menu_entry_id=entry.id)

    def drawn(self, group):
        return [marker for marker in self.overlays[-1].markers if marker.ns == group]

    def reads(self, words, group="status"):
        """Waits until the screen has these words, and returns the text that holds them."""

        def find():
            return next((it.text for it in self.drawn(group) if words in it.text), None)

        return self.client.wait(find, f"{words!r} on the screen")
