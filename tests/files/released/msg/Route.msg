# One robot's part of a Plan.

# Empty for a lone robot.
string robot

# Indices into the plan's `goals`, in visiting order.
uint32[] order

# Poses about a cell apart, from the start to the end.
nav_msgs/Path path

# For each entry of `order`, its index in `path`. Goals at one place share an index.
uint32[] arrivals

# The sum of the least graph costs between the cells of its stops.
float64 cost

# The length of `path` in metres.
float64 length
