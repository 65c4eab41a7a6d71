# A visit or a delivery.

# Your own name for it. A task that is submitted needs one that no other task has had.
string id

# One stop for a visit, or a pickup and then a dropoff for a delivery.
TaskStop[] stops

# What a delivery takes of its robot's capacity. It is 1 if not given.
float64[<=1] load

# A robot serves it only if it has all of these.
string[] skills

# Higher numbers are served first.
int32 priority

# The only robot that may serve it. Leave it empty for any robot.
string robot

Property[] properties
