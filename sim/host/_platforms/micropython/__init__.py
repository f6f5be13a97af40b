"""The modules that real MicroPython brings along. The rest are in `sim._micropython`."""
