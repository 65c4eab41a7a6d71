# A Plan, with how far the mission has come.
Plan plan

# The lap under way, from 1, and how many there are, which may be MissionRequest's ENDLESS.
uint32 lap
uint32 laps

# One for each robot, in the mission's order.
RobotReport[] robots

# One for each of `plan.goals`.
GoalReport[] goals

# What an operator should know, though it does not stop the mission.
string[] warnings
