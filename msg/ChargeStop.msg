# A stop at a charger.

# Its index in the request's `chargers`.
uint32 charger

# How many entries of the route's `order` come before it, and its index in the route's `path`.
uint32 after
uint32 arrival

# The shares of its range that the robot comes with and leaves with, and the seconds between.
float64 charge_before
float64 charge_after
float64 seconds
