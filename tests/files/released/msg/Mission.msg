# Goals for one robot or a fleet. Only `goals` is needed. A list of at most one element is an
# optional value.

# The frame of every point; empty for the map's. The stamp is not used.
std_msgs/Header header

# Any text. Each Plan for this mission repeats it as `mission_id`.
string id

Waypoint[] goals

# Where a lone robot starts. Without it, the start is TF's `base_frame`, else the last
# `initialpose`, else the first goal.
Waypoint[<=1] start

# Where a lone robot ends. With neither of these, it ends at whichever goal is best.
Waypoint[<=1] end
bool return_to_start

# A fleet, in place of `start`, `end` and `return_to_start`.
Robot[] robots

# Visit the goals in the order given. In a fleet, every goal must then name its robot.
bool keep_order

# What a fleet's plan makes least.
uint8 MIN_MAX=0  # The dearest route's cost, so that the job is done soonest.
uint8 MIN_SUM=1  # The total cost.
uint8 objective
