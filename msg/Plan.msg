# The answer to a mission.

# The map's frame, and when the answer was given.
std_msgs/Header header

# The `id` of the Mission that this answers.
string mission_id

# OK comes with routes, and so may a status that says why a robot with a route does not move.
# Treat a code that you do not know as a failure.
uint8 IDLE=0               # There is no mission.
uint8 OK=1                 # See `skipped` for goals that the routes leave out.
uint8 COMPLETED=2          # Each robot has reached its last stop. See `skipped` for goals given up.
uint8 REPLANNING=3         # The route no longer holds, and is withdrawn until the next plan.
uint8 WAITING=4            # No robot moves, until a goal or an end can be reached or a stuck robot moves.
uint8 AT_GOAL=5            # The robot stays at a goal that has a wait.
uint8 PAUSED=6             # The robot stands until ~/resume.
uint8 CHARGING=7           # The robot stands at a charger until it has enough to go on.
uint8 NO_MAP=10            # No map has arrived yet.
uint8 INVALID_MAP=11       # The map cannot be planned on.
uint8 INVALID_MISSION=12   # Malformed or past a limit, or a start or end is off the map.
uint8 INVALID_PARAMETER=13 # The parameters do not suit this map or mission.
uint8 UNKNOWN_FRAME=14     # TF does not link a frame to the map's.
uint8 START_BLOCKED=20     # A start is blocked, with no free cell within `goal_tolerance`.
uint8 END_UNREACHABLE=21   # No path leads from a start to its end, or none that the charge lasts for.
uint8 GOAL_UNREACHABLE=22  # No goal was reached, or one cannot be and `on_unreachable` is `fail`.
uint8 NO_POSE=23           # The robot's pose is missing or old, or has just jumped.
uint8 NAVIGATION_FAILED=24 # The driver gave up on the end, or on a goal that may not be skipped.
uint8 UNSAFE=25            # No way was found to keep a fleet's robots `separation` apart.
uint8 CANCELLED=30         # Cancelled before there was a route.
uint8 BUSY=31              # Too many requests are waiting; send it again later.
uint8 INTERNAL_ERROR=32    # A fault of the planner itself.
uint8 status

# A summary or the cause of the failure, for people.
string message

# The mission's goals in the map's frame, in the order given. All goal indices refer to this list.
Waypoint[] goals

# One for each robot, in the mission's order.
Route[] routes

# The goals that the robot has reached in this lap, in that order. The routes leave them out.
uint32[] reached

SkippedGoal[] skipped
MovedPoint[] moved

# What the plan makes least: the dearest route's cost, or for MIN_SUM the total. Costs, the bound
# and the tree stay as they were planned while goals are reached.
float64 cost

# No plan through the same cells has a lower `cost`.
float64 lower_bound

# Why the search for a better order ended.
uint8 FINISHED=0
uint8 STOPPED_BY_TIME_LIMIT=1
uint8 STOPPED_BY_CANCEL=2
uint8 stopped

# The S* tree over starts, goals and ends: its cost, its straight pieces as pairs of points, and
# how many nodes its search expanded.
float64 tree_cost
geometry_msgs/Point[] tree
uint64 expanded

# Milliseconds spent on the map alone (plans on one map share this), on the mission, and on the
# S* part of the mission.
float64 prepare_ms
float64 plan_ms
float64 tree_ms
