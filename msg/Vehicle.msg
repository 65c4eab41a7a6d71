# How fast and how far one robot goes. The defaults say nothing.

# Metres a second; 0 for none, in which case times count on 1.
float64 speed

# The metres of path that a full battery lasts for; 0 for a robot that never charges.
float64 range

# The share of that which is left at the start, from 0 to 1. Without it the battery is full. What the
# robot's battery_state says takes its place.
float64[<=1] charge
