# What one robot can carry and do.

# Its name in the fleet. Leave it empty for a single robot, or for each robot that has no entry of its own.
string robot

# The most that it carries at once. Without it there is no limit.
float64[<=1] capacity

string[] skills

Property[] properties
