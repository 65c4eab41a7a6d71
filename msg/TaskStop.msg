# One stop of a Task.

Waypoint place

# Seconds to stay there, or MissionRequest's UNTIL_RESUMED. With an action, give the time that it usually
# takes, so that plans allow for it.
float64 wait

# The earliest and the latest second at which the stay may begin, or nothing for any time. The latest may
# be infinite. Seconds count from when the task is accepted, or in a TaskMission from the mission's start.
float64[<=2] window

# What the robot does there, by a name that your PerformAction server knows. Empty for nothing.
string action

Property[] properties
