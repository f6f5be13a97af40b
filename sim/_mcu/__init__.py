"""The parts of the microcontroller, each of which is one behaviour behind every platform."""
