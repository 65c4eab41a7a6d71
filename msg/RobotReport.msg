# What one robot of a MissionReport is doing.

# Empty for a lone robot.
string name

uint8 PLANNING=0    # Its route is being planned, or it is undocking or off its path.
uint8 UNFOLLOWED=1  # It has a route, but is not in TF, so it reaches no goals.
uint8 DRIVING=2     # It is on its way to `goal`, or else to its end.
uint8 AT_GOAL=3     # It stays at `goal` for that goal's wait.
uint8 WAITING=4     # It stands until `goal`, or else its end, can be reached.
uint8 PAUSED=5      # It is stopped until ~/resume, or ~/robots/NAME/resume.
uint8 NO_POSE=6     # Its pose is missing or old, or has just jumped.
uint8 NO_ROUTE=7    # The plan failed; `plan.status` says why.
uint8 FINISHED=8    # It has reached its last stop.
uint8 HELD=9        # It stands until the robots of `waits_for` have passed.
uint8 STUCK=10      # It has not moved for `patience`. The rest of a fleet does without it.
uint8 WITHDRAWN=11  # By ~/withdraw_robot.
uint8 CHARGING=12   # It is at `charger`. Dock on this state, and undock on any other.
uint8 state

# The index in `plan.goals` of the goal that a skip would leave out, if there is one.
uint32[<=1] goal

# The robots for which it is HELD.
string[] waits_for

# The index in the request's `chargers` of the one at which it is CHARGING. It is empty if a new
# mission does not list that charger.
uint32[<=1] charger

# For a robot with a range, the share of it that is left, to a hundredth.
float64[<=1] charge
