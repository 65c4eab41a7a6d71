# A Mission, with laps, waits, speeds and batteries. The defaults add nothing.
Mission mission

# How often to visit all the goals. 0 counts as 1.
uint32 ENDLESS=4294967295
uint32 laps

# Seconds to stay at each goal: one for each of `mission.goals`, or none at all.
float64 UNTIL_RESUMED=-1.0  # Stay until ~/resume is called.
float64[] waits

# One for each of `mission.robots`, one for a lone robot or for all alike, or none at all.
Vehicle[] vehicles

# Where any robot that has a range may charge, in the mission's frame, and the seconds from an empty
# battery to a full one.
Waypoint[] chargers
float64 charge_time
