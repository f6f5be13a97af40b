"""The libraries of a Raspberry Pi."""
