"""What the commands share about the chip: reaching it, reading it and changing it."""
