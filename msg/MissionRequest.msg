# A Mission, with what a patrol adds to it. The defaults add nothing.
Mission mission

# How often to visit all the goals. 0 counts as 1.
uint32 ENDLESS=4294967295
uint32 laps

# Seconds to stay at each goal: one for each of `mission.goals`, or none at all.
float64 UNTIL_RESUMED=-1.0  # Stay until ~/resume is called.
float64[] waits
