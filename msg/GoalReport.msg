# What has become of one goal of a MissionReport in the lap under way.

uint8 PENDING=0   # Still to be visited.
uint8 REACHED=1
uint8 SHUT=2      # It cannot be reached now, and is waited for. `plan.skipped` says why.
uint8 GIVEN_UP=3  # It stayed shut for longer than `patience`.
uint8 SKIPPED=4   # By ~/skip or ~/cancel_task.
uint8 FAILED=5    # The driver gave up on it, or its action failed. `plan.skipped` says why.
uint8 state

# In how many earlier laps it was not reached.
uint32 missed_laps
