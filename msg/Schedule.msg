# The times and the charging stops of one Route.

# For each pose of its path, the seconds from the first pose until the robot is due there.
float64[] times

# The same until it is done, with any wait at its last goal.
float64 duration

ChargeStop[] charges

# For a robot with a range, the share of it that is left at the end.
float64[<=1] charge_left
