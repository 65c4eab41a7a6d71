# A start, goal or end, in the frame of the message that holds it.

# Metres. An aerial robot takes a goal whose z is zero at the `altitude` parameter.
float64 x
float64 y
float64 z

# The heading to have there, in radians. Leave it empty for any heading.
float64[<=1] yaw

# A label for people.
string name

# For a goal of a fleet: the only robot that may serve it. Leave it empty for any robot.
string robot
