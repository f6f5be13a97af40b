"""`make bench`: what the drivers and the simulator cost, beside peers in the same run."""
