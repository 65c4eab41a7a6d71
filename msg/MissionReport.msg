# A Plan, with how far the mission has come.
Plan plan

# The lap under way, from 1, and how many there are, which may be MissionRequest's ENDLESS.
uint32 lap
uint32 laps

# One for each robot, in the mission's order, and then one for each other robot that is still charging.
# The report of a refused request has the robots of the active mission.
RobotReport[] robots

# One for each of `plan.goals`.
GoalReport[] goals

# One for each of `plan.routes` if the request has a speed, a range or a wait, or its robots are kept
# apart. Otherwise there is none.
Schedule[] schedules

# With a speed, a range or a wait: the seconds that the plan makes least, and a bound on them. They
# stay as they were planned while goals are reached.
float64[<=1] time_cost
float64[<=1] time_bound

# What an operator should know, though it does not stop the mission.
string[] warnings
