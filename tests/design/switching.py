"""A switching converter stepped through time. It knows v = L di/dt and i = C dv/dt, and no more.

The switch closes with each clock, and opens when its current and a ramp reach a command. The output
is taken to be steady as far as the inductor can tell.
"""

STEPS = 150


class Stage:
    def __init__(self, topology, vin, vout, henries, hertz):
        # With the switch closed, then open: the inductor's voltage, and whether it feeds the load.
        self.closed, self.open = {
            "boost": ((vin, False), (vin - vout, True)),
            "buck": ((vin - vout, True), (-vout, True)),
            "buck-boost": ((vin, False), (-vout, True)),
        }[topology]
        self.henries, self.period = henries, 1 / hertz

    def run(self, command, ramp, ramp_start=0.0, cycles=3):
        """Return the last of some cycles."""
        amperes = command / 2
        for _ in range(cycles):
            trace = self._cycle(amperes, command, ramp, ramp_start * self.period)
            amperes = trace.steps[-1][2]
        return trace

    def regulate(self, load):
        """Return the steady cycle that delivers `load`, as a control loop would find it."""
        ramp = -self.open[0] / self.henries  # settles in one cycle
        low, high = 0.0, 50 * load + 2 * ramp * self.period
        for _ in range(22):
            command = (low + high) / 2
            trace = self._settled(command, ramp)
            low, high = (command, high) if trace.delivered < load else (low, command)
        assert abs(trace.delivered / load - 1) < 2e-3
        return trace

    def _settled(self, command, ramp):
        amperes = max(command - ramp * self.period, 0)
        for _ in range(50):
            trace = self._cycle(amperes, command, ramp, 0.0)
            if abs(trace.steps[-1][2] - amperes) < 1e-9:
                return trace
            amperes = trace.steps[-1][2]
        raise AssertionError("the current does not settle")

    def _cycle(self, amperes, command, ramp, ramp_start):
        def sensed(amperes, time):
            return amperes + ramp * max(time - ramp_start, 0)

        steps, time, on_time, closed = [], 0.0, 0.0, amperes < command
        while self.period - time > 1e-18:
            volts, feeds = self.closed if closed else self.open
            seconds = min(self.period / STEPS, self.period - time)
            after = amperes + volts / self.henries * seconds
            share, opens = 1.0, closed and sensed(after, time + seconds) >= command
            if opens:  # each switching instant ends its step early
                before = sensed(amperes, time)
                share = (command - before) / (sensed(after, time + seconds) - before)
            elif after < 0 < amperes:
                share = amperes / (amperes - after)
            seconds *= share
            after = 0.0 if after < 0 else amperes + (after - amperes) * share  # the diode blocks
            steps.append((seconds, amperes, after, feeds))
            time, amperes = time + seconds, after
            on_time += seconds * closed
            closed = closed and not opens
        return Trace(steps, on_time, self.period)


class Trace:
    def __init__(self, steps, on_time, period):
        self.steps = steps
        self.duty = on_time / period
        self.peak = max(after for _, _, after, _ in steps)
        self.valley = min(after for _, _, after, _ in steps)
        self.mean = sum(dt * (a + b) / 2 for dt, a, b, _ in steps) / period
        self.delivered = sum(dt * (a + b) / 2 for dt, a, b, feeds in steps if feeds) / period

    def output_ripple(self, farads, esr=0.0):
        volts, seen = 0.0, []
        for seconds, before, after, feeds in self.steps:
            before, after = before * feeds - self.delivered, after * feeds - self.delivered
            seen.append(volts + esr * before)
            volts += (before + after) / 2 * seconds / farads
            seen.append(volts + esr * after)
        return max(seen) - min(seen)
