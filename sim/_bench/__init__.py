"""The parts of a bench that the simulator works with, and a test does not see."""
