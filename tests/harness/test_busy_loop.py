from sim._mcu.busy_loop import BusyLoop
from sim._mcu.processor import Processor


def test_a_sample_that_interrupts_a_sample_does_nothing(bench):
    busy_loop, asked = BusyLoop(Processor(bench)), []

    def slow_to_answer():
        asked.append(True)
        busy_loop.sample(slow_to_answer)
        return True

    for _ in range(3):  # the first only notes the time
        busy_loop.sample(slow_to_answer)
    assert len(asked) == 2
