# How far one submitted task has come.

string id

uint8 QUEUED=0     # No robot can take it now, or it has only just arrived.
uint8 ASSIGNED=1   # It is in the order of `robot`. It may still go to another robot.
uint8 UNDER_WAY=2  # The robot is at one of its stops, or carries its load.
uint8 DONE=3
uint8 FAILED=4
uint8 CANCELLED=5
uint8 state

# Empty for a single robot, and for a task that has no robot.
string robot

# When it should be done, or when it has ended, by the node's clock.
builtin_interfaces/Time[<=1] time

# It will miss a time window, or has missed one.
bool is_late

# Why it waits or has failed. Treat a code that you do not know as some other cause.
uint8 NONE=0
uint8 UNREACHABLE=1   # The map blocks a stop, or every way to it.
uint8 OBSTRUCTED=2    # Other robots leave no way to a stop.
uint8 OUT_OF_RANGE=3  # No charger brings a stop within reach.
uint8 NO_ROBOT=4      # No robot that can move has the skills or the room for it.
uint8 WINDOW=5        # No robot can meet its time windows.
uint8 ACTION=6        # An action has failed, or has not ended in time.
uint8 ROBOT=7         # Its robot is stuck, paused or withdrawn, or its driver has given up.
uint8 OPERATOR=8      # It was cancelled or skipped, or its mission was cleared.
uint8 cause

# The same, for people.
string reason

# Its load is on `robot`. If there is a `cause` as well, `load_position` is where that robot was last seen.
bool is_on_board
geometry_msgs/Point[<=1] load_position

Property[] properties
