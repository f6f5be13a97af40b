"""`python -m sim`: its options, and the words for faults, inputs and times."""
