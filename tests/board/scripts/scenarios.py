"""Runs one scenario on MicroPython, just before the ticks wrap: scenarios.py NAME"""

import sys

from sim.bench import Bench
from sim.firmware import install
from sim.i2c import EEPROM, BusioI2C, Trouble

bench = Bench.default((0x5F, 0x5C, 0x50))
install(bench, ticks_ms=(1 << 30) - 25)

from machine import I2C, PWM, Pin  # noqa: E402

from ledctl.fade import Fader  # noqa: E402
from ledctl.ht7945 import HT7945  # noqa: E402
from ledctl.isl97672b import FLAG, ISL97672B  # noqa: E402
from ledctl.pt4112 import FAULT, PT4112  # noqa: E402
from ledctl.pt16972 import CHIP_FAULT, LED_FAULT, PT16972  # noqa: E402
from lt3966 import LT3966, OPEN, SHORT, LT3966Error, errors, multi  # noqa: E402

i2c = I2C(0, scl=Pin(1), sda=Pin(0))
chip = bench.lt3966
sleep = bench.clock.sleep


def refused(kind, words, call, *arguments, **keywords):
    try:
        call(*arguments, **keywords)
    except kind as error:
        assert words in str(error), error
    else:
        raise AssertionError("accepted: " + words)


def dimming(bus=i2c):
    with LT3966(bus, clock=2_000_000, sense_ohms=0.33) as led:
        channel = led.channels[2]
        channel.current = 0.35
        for bits in (6, 10, 13):
            channel.resolution = bits
            for duty in (1, 0x1234, 0xFFFE, 0xFFFF, 0x8000, 0):
                channel.duty_cycle = duty
                sleep(0.01)
                assert channel.duty_cycle == duty
                assert abs(chip.channels[2].duty - duty / 0xFFFF) <= 1 / (1 << bits)
        channel.duty_cycle = 0xFFFF
        assert abs(chip.channels[2].current - 0.35) < 0.002
        assert led.health.errors == 0
    assert chip.channels[2].duty == 0


def dimming_on_busio():
    dimming(BusioI2C(bench.bus))


def more_current_waits_for_less_duty():
    channel = LT3966(i2c, clock=2_000_000).channels[0]
    for _ in range(20):  # the ticks wrap in one of these
        channel.duty_cycle, channel.analog = 0x1000, 255
        channel.analog, channel.duty_cycle = 31, 0x8000
        sleep(0.005)
    assert max(sample.average_current for sample in chip.channels[0].history) < 0.0474


def a_batch_that_raises_changes_nothing():
    led = LT3966(i2c)

    def change():
        with led.batch():
            led.channels[0].duty_cycle = 0x8000
            led.channels[1].analog = 256

    bench.bus.trace.clear()
    refused(ValueError, "0 to 255", change)
    assert not len(bench.bus.trace) and led.channels[0].duty_cycle == 0


def faults_and_alerts():
    assert multi.find(i2c) == [0x50, 0x5C, 0x5F]
    assert multi.address_for(adr2="vcc", adr1="gnd") == 0x5C
    chips = [LT3966(i2c), LT3966(i2c, 0x5C)]
    channel = chips[0].channels[3]
    channel.alert_mask = OPEN | SHORT
    channel.duty_cycle = 0x8000
    for fault in (chip.channels[3].string.open, chip.channels[3].string.short):
        fault()
        sleep(0.02)
        chip.channels[3].string.repair()
    (alert,) = multi.drain_alerts(chips, Pin(4, Pin.IN, Pin.PULL_UP))
    assert (alert.address, alert.channel, str(alert.faults)) == (0x5F, channel, "OPEN|SHORT")
    assert f"{alert.faults}" == "OPEN|SHORT"
    assert alert.faults ^ OPEN == SHORT == 6 ^ OPEN == alert.faults & ~OPEN
    channel.clear_faults(OPEN)
    assert channel.faults == SHORT and channel.faults & SHORT and not channel.faults & OPEN


def adc():
    led = LT3966(i2c, clock=2_000_000, sense_ohms=0.33, feedback_divider=chip.feedback_divider)
    chip.ext2 = 0.5
    led.channels[0].duty_cycle = 0x100
    for led.adc.automatic in (False, True):
        assert abs(led.adc.input_voltage - 12) < 0.25
        assert abs(led.adc.channels[0].current - 0.25 / 0.33) < 0.004
        assert abs(led.adc.channels[0].output_voltage - chip.channels[0].voltage) < 0.15
        assert led.adc.channels[1].current is None
    assert led.adc.repeat("EXT2", 3) == [100] * 3


def recovery():
    led = LT3966(i2c, clock=2_000_000)
    led.watchdog = True
    led.channels[0].analog = 63
    led.channels[0].duty_cycle = 0x8000
    for cause, reset in (("watchdog", lambda: sleep(0.2)), ("power", chip.power_cycle)):
        assert not led.service()
        reset()
        assert led.service() and led.last_recovery == cause
        sleep(0.01)
        assert abs(chip.channels[0].average_current - 0.25 / 0.33 / 8) < 0.001


def a_noisy_bus():
    led = LT3966(i2c, retries=8)
    bench.bus.trouble = Trouble(7, flip=0.02, nack=0.02, lost_ack=0.02)
    for duty in range(0x100, 0xFF00, 0x333):
        led.channels[0].duty_cycle = duty
        assert abs(chip.channels[0].programmed_duty - duty / 0xFFFF) <= 1 / 8192
    assert led.health.errors > 10 and not bench.bus.held
    chip.misuse.clear()  # a spoiled frame can look like one without a PEC


def mistakes():
    EEPROM(bench.bus, 0x54)
    led = LT3966(i2c, sense_ohms=0.33)
    channel = led.channels[0]
    refused(ValueError, "7-bit 0x5F", LT3966, i2c, 0xBE)
    refused(ValueError, "0x51, 0x53", LT3966, i2c, 0x20)
    refused(ValueError, "hertz", LT3966, i2c, clock=2)
    refused(TypeError, "sense_ohms", LT3966, i2c, sense_ohms="1")
    refused(TypeError, "machine.I2C", LT3966, 1)
    refused(LT3966Error, "no answer from 0x51", LT3966, i2c, 0x51)
    refused(errors.WrongDeviceError, "not an LT3966", LT3966, i2c, 0x54)
    refused(OSError, "standalone", setattr, LT3966(i2c, 0x50).channels[0], "duty_cycle", 1)
    refused(TypeError, "for 50 %, use 32768", setattr, channel, "duty_cycle", 0.5)
    refused(TypeError, "True or False", setattr, channel, "enabled", "no")
    refused(ValueError, "amperes", setattr, channel, "current", 350)
    refused(ValueError, "cannot be written", led.write_register, 0xFD, 0)
    refused(ValueError, "no input", led.adc.raw, "TEMP")
    refused(ValueError, "100", PT4112, PWM(Pin(10), freq=5000))
    refused(ValueError, "15 to 25 mA", PT4112, PWM(Pin(10), freq=200), set_ohms=100)
    light = HT7945(PWM(Pin(13), freq=200))
    refused(RuntimeError, "no fault output", getattr, light, "faults")
    refused(RuntimeError, "cannot be reset", light.reset)
    refused(ValueError, "brightness", setattr, light, "brightness", 50)
    refused(TypeError, "duty_cycle", setattr, light, "duty_cycle", 0.5)


def backlight(light, model, ratio):
    with light:
        assert abs(light.dimming_ratio / ratio - 1) < 0.1
        light.duty_cycle = 1
        sleep(0.1)
        assert 0 < model.light.duty < 1.1 / ratio
        light.brightness = 0.5
        sleep(0.1)
        assert abs(model.light.duty - 0.184) < 0.001
        yield
    sleep(0.1)
    assert model.light.duty == 0


def pt16972():
    light = PT16972(PWM(Pin(5), freq=200), Pin(6), Pin(7), Pin(8))
    for _ in backlight(light, bench.pt16972, 2500):
        bench.pt16972.temperature = 160
        assert light.faults == (CHIP_FAULT,)
        bench.pt16972.temperature = 25
        bench.pt16972.strings[0].open()
        assert light.faults == (LED_FAULT,)
        assert str(light.reset()) == "needs a power cycle"


def pt4112():
    light = PT4112(PWM(Pin(10), freq=200), Pin(11), Pin(12))
    for _ in range(15):  # start-up spans the wrap
        assert not light.faults
        sleep(0.005)
    for _ in backlight(light, bench.pt4112, 100):
        bench.pt4112.output_shorted = True
        assert light.faults == (FAULT,)
        bench.pt4112.output_shorted = False
        assert light.reset()


def ht7945():
    light = HT7945(PWM(Pin(13), freq=2000), Pin(14), power=Pin(20))
    for _ in backlight(light, bench.ht7945, 100):
        assert light.reset().cleared is None
        assert bench.ht7945.events[-1].text == "power cycle"


def isl97672b():
    light = ISL97672B(PWM(Pin(15), freq=200), Pin(16), Pin(17), timer_steps=65536)
    for _ in backlight(light, bench.isl97672b, 100 / 0.007):
        bench.isl97672b.strings[0].open()
        sleep(0.05)
        assert light.faults == (FLAG,) and not light.reset()
        bench.isl97672b.strings[0].repair()
        assert light.reset()


def a_fade_across_the_wrap():
    fader = Fader(LT3966(i2c, clock=2_000_000).channels[0])
    start = bench.clock.now
    fader.fade(1, 0.5)
    assert 0.5 <= bench.clock.now - start < 0.52
    seen = [sample.duty for sample in chip.channels[0].history]
    assert seen == sorted(seen) and len(seen) > 40 and seen[-1] == 1


globals()[sys.argv[1]]()
assert not bench.misuse, bench.misuse
print("passed")
