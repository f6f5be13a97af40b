import calendar
import datetime
import pickle
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim._bench.calendar import to_fields, to_seconds
from sim.bench import Bench

REAL_DATETIME = datetime.datetime


@pytest.fixture(params=["UTC0", "NZST-12"])
def zone(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


@given(st.integers(0, 2**33))
def test_the_calendar_agrees_with_pythons(seconds):
    assert to_fields(seconds) == time.gmtime(seconds)[:8]
    assert to_seconds(to_fields(seconds)) == seconds


def test_every_date_follows_the_bench(zone, bench, simulated):
    bench.set_date("2024-02-28 18:30")
    time.sleep(12 * 3600)
    assert time.localtime()[:8] == simulated.utime.localtime() == (2024, 2, 29, 6, 30, 0, 3, 60)
    assert calendar.timegm(time.gmtime()) == int(time.time())
    assert time.strftime("%d %H:%M") == datetime.datetime.now().strftime("%d %H:%M") == "29 06:30"
    assert time.ctime() == time.asctime() == "Thu Feb 29 06:30:00 2024"
    assert datetime.date.today() == datetime.date(2024, 2, 29)
    assert simulated.machine.RTC().datetime() == (2024, 2, 29, 3, 6, 30, 0, 0)
    assert simulated.rtc.RTC().datetime.tm_hour == 6
    assert simulated.utime.mktime(simulated.utime.localtime()) == simulated.utime.time()


def test_the_date_starts_as_the_desktops(zone, play):
    before = time.time()
    script = play(Bench(), "import time\ntime.sleep(86400)\nnow = time.time()", seconds=1e5)
    assert before <= script.now - 86400 <= time.time() + 1


def test_firmware_sets_the_date_through_either_rtc(simulated):
    simulated.machine.RTC().datetime((2030, 5, 6, 0, 7, 8, 9, 0))
    assert time.localtime()[:6] == (2030, 5, 6, 7, 8, 9)
    simulated.rtc.RTC().datetime = time.struct_time((2031, 1, 2, 3, 4, 5, 0, -1, -1))
    assert datetime.datetime.now().replace(microsecond=0) == REAL_DATETIME(2031, 1, 2, 3, 4, 5)


def test_datetimes_stay_ordinary(simulated):
    now = datetime.datetime.now()
    assert type(now) is REAL_DATETIME
    assert isinstance(now, datetime.datetime)
    assert pickle.loads(pickle.dumps(now)) == now
    assert {datetime.datetime: "adapter"}[type(now)] == "adapter"


@pytest.mark.parametrize(
    ("board", "printed"),
    [
        ("pico", "1609459200 (2021, 1, 1, 0, 0, 0, 4, 1)"),
        ("esp32", "0 (2000, 1, 1, 0, 0, 0, 5, 1)"),
        ("pico-circuitpython", "946684800 (2000, 1, 1, 0, 0, 0, 5, 1, -1)"),
    ],
)
def test_a_board_starts_at_its_own_date(run, board, printed):
    result = run("import time; print(time.time(), tuple(time.localtime()))", "--board", board)
    assert result.out == printed + "\n"


def test_the_command_takes_a_date(run):
    source = "import time\nwhile time.localtime()[3] < 6: time.sleep(60)"
    assert "after 1800.0" in run(source, "--date", "2025-06-21 05:30").err


@pytest.mark.parametrize("date", ["tomorrow", "2025-02-30", "2025-01-01 25:00", 5, "1969-01-01"])
def test_a_bad_date_is_refused(bench, date):
    with pytest.raises(ValueError, match="date"):
        bench.set_date(date)


def test_unpacking_eight_fields_points_to_the_boards(run):
    assert "--board pico" in run("import time\na, b, c, d, e, f, g, h = time.localtime()").err
