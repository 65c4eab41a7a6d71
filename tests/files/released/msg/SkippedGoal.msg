# A goal that a Plan leaves out.

# Its index in the plan's `goals`.
uint32 index

uint8 UNREACHABLE=0  # No path leads to it from a robot that may serve it.
uint8 BLOCKED=1      # Its cell is blocked, with no free cell within `goal_tolerance`.
uint8 OFF_MAP=2      # It lies outside the map.
uint8 code

# The same, for people.
string reason
