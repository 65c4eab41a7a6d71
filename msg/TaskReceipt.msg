# The answer to one submitted Task.

string id

uint8 ACCEPTED=0
uint8 KNOWN=1    # A task with this id is open or has ended, so nothing was added.
uint8 REFUSED=2  # `reason` says why. The id may be used again.
uint8 result

# Why it was refused. Otherwise it is empty, unless the state file could not be written.
string reason

Property[] properties
