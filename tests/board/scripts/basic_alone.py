"""The basic driver as a board's `lt3966`: basic_alone.py NAME"""

import sys


def on_each_port():
    from sim.bench import Bench
    from sim.firmware import install
    from sim.i2c import BusioI2C, MachineI2C

    bench = Bench.default()
    install(bench)
    chip, light = bench.lt3966, bench.lt3966.channels[0]

    from lt3966 import LT3966, OPEN

    for i2c in (
        MachineI2C(bench.bus),
        MachineI2C(bench.bus, ignore_stop=True, hides_every_nack=True),
        MachineI2C(bench.bus, refuses_no_stop=ValueError),
        MachineI2C(bench.bus, refuses_no_stop=OSError),
        BusioI2C(bench.bus),
    ):
        with LT3966(i2c, clock=2_000_000, sense_ohms=0.33) as led:
            channel = led.channels[0]
            channel.current, channel.alert_mask, led.watchdog = 0.1, OPEN, True
            channel.duty_cycle = 0x8000
            chip.power_cycle()
            channel.duty_cycle = 0xF000
            assert led.service() is True and led.service() is False
            assert (led.adc.raw("VIN"), light.duty, chip.peek(0x00)) == (50, 15 / 16, 0x40)
            light.string.open()
            bench.clock.sleep(0.02)
            assert (led.alert_response(), channel.faults) == (0x5F, OPEN)
            light.string.repair()
            bench.clock.sleep(0.02)
            channel.clear_faults()
            assert not channel.faults
            for name, value in (("latch_off", True), ("duty_cycle", 0.5), ("analog", 256)):
                try:
                    setattr(channel, name, value)
                except (AttributeError, TypeError, ValueError):
                    continue
                raise AssertionError(name)
        assert not light.programmed_duty
        chip.power_cycle()
    assert 0.1 <= max(sample.current for sample in light.history) < 0.101


def on_a_full_heap():
    import idle
    import micropython

    from lt3966 import LT3966

    bus = idle.RememberingBus()
    led = LT3966(bus, clock=4_000_000)
    plain, limited = led.channels[:2]
    limited.analog = 33
    led.watchdog = True
    duties = (0, 1, 0x0108, 0xFFFF, 0x8200, 0x7008)
    micropython.heap_lock()
    for duty in duties:
        plain.duty_cycle = limited.duty_cycle = duty
    bus.registers[0x24] = 0xFF  # as after a reset
    restored = led.service()
    faults = limited.faults
    led.deinit()
    micropython.heap_unlock()
    assert (restored, faults) == (True, 0)
    assert [bus.registers[at] for at in (0x00, 0x13, 0x23, 0x24)] == [0, 0, 0, 33]


globals()[sys.argv[1]]()
print("done")
