import pytest


@pytest.mark.parametrize("name", ["A0", "A5", "SCK", "MOSI", "TX", "RX", "BUTTON", "NEOPIXEL"])
def test_common_names_are_pins(bench, simulated, name):
    simulated.digitalio.DigitalInOut(getattr(simulated.board, name)).switch_to_output(True)
    assert bench.wire(name).level == simulated.machine.Pin(name).value() == 1


def test_too_large_a_duty_is_clamped(bench, simulated):
    pwm = simulated.machine.PWM(30, duty_u16=70_000)
    pwm.duty_u16(65536)
    assert (pwm.duty_u16(), bench.wire(30).duty) == (65535, 1)
    pwm.duty(1024)
    assert pwm.duty() == 1023


def test_a_duty_of_ten_bits_and_an_inverted_output(bench, simulated):
    pwm = simulated.machine.PWM(30, freq=500, duty=341)
    assert (pwm.duty(), bench.wire(30).duty) == (341, pytest.approx(1 / 3))
    pwm.init(invert=True)
    pwm.duty_u16(13107)
    assert (pwm.duty_u16(), bench.wire(30).duty) == (13107, 0.8)


def test_a_signal_may_be_active_low(bench, simulated):
    Pin, Signal = simulated.machine.Pin, simulated.machine.Signal
    low, high = Signal(Pin(30, Pin.OUT), invert=True), Signal(31, Pin.OUT)
    low.on()
    high.on()
    assert (bench.wire(30).level, bench.wire(31).level, low.value(), high()) == (0, 1, 1, 1)


def test_the_processors_frequency_and_identity(simulated):
    machine, cpu = simulated.machine, simulated.microcontroller.cpu
    machine.freq(48_000_000)
    assert machine.freq() == cpu.frequency == 48_000_000
    assert len(machine.unique_id()) == 8
    with pytest.raises(ValueError, match="hertz"):
        machine.freq(240)


def test_neopixel_bytes_are_kept_and_summed_up(bench, run, firmware):
    source = """
        import board, digitalio, neopixel_write
        pin = digitalio.DigitalInOut(board.NEOPIXEL)
        pin.switch_to_output()
        for red in (1, 255):
            neopixel_write.neopixel_write(pin, bytearray([0, red, 0]))
        """
    assert "NEOPIXEL  2 pixel frames, the last 00 ff 00" in run(source).err
    firmware.run("script.py")
    assert [data for _, data in bench.pixels("NEOPIXEL")] == [b"\0\1\0", b"\0\xff\0"]
