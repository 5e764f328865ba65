"""The conventions that every analysis keeps."""

# A test reports a finding when its p is at most this.
LEVEL = 0.05
# The dimensions of a matrix of connections: a row receives, and a column sends.
PAIR = ("receiver", "sender")
