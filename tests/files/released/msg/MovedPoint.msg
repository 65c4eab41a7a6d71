# A point in a blocked cell, for which a free cell stands in.

uint8 GOAL=0
uint8 START=1
uint8 END=2
uint8 kind

# A goal's index in the plan's `goals`; for a start or an end, its robot's index in `routes`.
uint32 index

# Where the path passes instead, and how far that is from the point, in metres.
float64 x
float64 y
float64 distance
