# A setting or a fact that a later release may add to a message without changing its fields. This release
# knows no keys: it publishes none, and refuses a request that has one.
string key
string value
