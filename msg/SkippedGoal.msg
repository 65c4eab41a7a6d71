# A goal that a Plan leaves out.

# Its index in the plan's `goals`.
uint32 index

uint8 UNREACHABLE=0  # No path leads to it from a robot that may serve it.
uint8 BLOCKED=1      # Its cell is blocked, with no free cell within `goal_tolerance`.
uint8 OFF_MAP=2      # It lies outside the map.
uint8 BY_OPERATOR=3  # ~/skip was called.
uint8 NAVIGATION_FAILED=4  # The driver gave up on it.
uint8 OBSTRUCTED=5   # Other robots leave no way to it.
uint8 OUT_OF_RANGE=6 # No charger brings it within reach.
uint8 LACKS_SKILL=7     # No robot that may serve it has all of its skills.
uint8 OVER_CAPACITY=8   # No robot that may serve it has the capacity for its load.
uint8 MISSES_WINDOW=9   # No robot can serve it within its time window.
uint8 OTHER_STOP=10     # The other stop of its delivery is not served.
uint8 ACTION_FAILED=11  # Its action has failed, or has not ended in time.
uint8 code

# The same, for people.
string reason
