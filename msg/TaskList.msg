# The open tasks in the order of their submission, with the ended ones whose loads are still on board. The
# 200 tasks that have ended last follow them, oldest first.

# The map's frame.
std_msgs/Header header

TaskStatus[] tasks

Property[] properties
