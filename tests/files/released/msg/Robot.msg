# One robot of a fleet.

# Letters, digits and single underscores, and no digit first: it becomes part of a topic's name.
string name

Waypoint start

# Where its route ends. With neither of these, it ends at whichever goal is best.
Waypoint[<=1] end
bool return_to_start
