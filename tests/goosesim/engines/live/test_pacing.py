"""The loop, with a made-up time and wire, so that every instant is exact."""

import time

from goose.clock import Clock, Rank, Timer, Watchdog
from goosesim.engines.live.pacing import RealTime, pace
from tests.support import MS


class World:
    """Real time and an interface in one. Time passes only in `wait`, or as a test says."""

    def __init__(self, monkeypatch, arrivals=()):
        self.time = self.wall_clock_ahead = 0
        self.clock, self.arrivals, self.log = Clock(), list(arrivals), []
        monkeypatch.setattr(time, "perf_counter_ns", self.read_clock)
        monkeypatch.setattr(time, "time_ns", lambda: self.time + self.wall_clock_ahead)
        self.real = RealTime(lead=0)

    def read_clock(self):
        self.time += 1
        return self.time

    def receive(self):
        if self.arrivals and self.arrivals[0] <= self.time:
            return b"frame", self.arrivals.pop(0) + self.wall_clock_ahead
        return None

    def wait(self, seconds):
        self.time = min([self.time + round(seconds * 1e9), *self.arrivals[:1]])

    def timer(self, due, takes=0, wall_clock_step=0):
        def expire():
            self.note("timer", takes)
            self.wall_clock_ahead += wall_clock_step

        Timer(self.clock, Rank.NODE_TIMER, expire).set(due)

    def note(self, what, takes):
        self.log.append((what, round(self.clock.now / MS), round(self.time / MS)))
        self.time += takes

    def run(self, until, frame_takes=0):
        """What happened, with the run's time and the real time in milliseconds."""
        take, rest = lambda *_: self.note("frame", frame_takes), lambda _: None
        list(pace(self.clock, self.real, self, take, rest, until, []))
        return self.log


def test_a_frame_wakes_the_loop_and_nothing_happens_early(monkeypatch):
    world = World(monkeypatch, [7 * MS])
    world.timer(50 * MS)
    world.timer(300 * MS)
    assert world.run(300 * MS) == [("frame", 7, 7), ("timer", 50, 50)]
    assert round(world.time / MS) == 300


def test_after_a_stall_frames_and_timers_keep_their_order(monkeypatch):
    world = World(monkeypatch, [12 * MS, 16 * MS])
    world.timer(10 * MS, takes=30 * MS)
    world.timer(14 * MS)
    assert world.run(100 * MS)[1:] == [("frame", 12, 40), ("timer", 14, 40), ("frame", 16, 40)]


def test_a_flood_does_not_starve_timers(monkeypatch):
    world = World(monkeypatch, [MS] * 5000)
    world.timer(100 * MS)
    assert ("timer", 100, 100) in world.run(600 * MS, frame_takes=MS // 10)


def test_a_step_of_the_wall_clock_moves_nothing(monkeypatch):
    world = World(monkeypatch, [15 * MS])
    world.timer(10 * MS, wall_clock_step=-3600_000 * MS)
    world.timer(20 * MS)
    assert world.run(30 * MS)[1:] == [("frame", 15, 15), ("timer", 20, 20)]
    assert round(world.real.wall_clock_step() / MS) == -3600_000


def test_stale_alarms_can_be_forgotten():
    clock, fired = Clock(), []
    timer = Timer(clock, Rank.SUPERVISION, lambda: fired.append(clock.now))
    for due in range(1000, 0, -1):
        timer.set(due)
    clock.forget_stale_alarms()
    assert clock.alarms == 2  # the process's start, and its one true wake-up
    clock.run()
    assert fired == [1]


def test_stale_deadlines_can_be_forgotten():
    clock, fired = Clock(), []
    watchdogs = [Watchdog(clock, lambda n=n: fired.append((clock.now, n))) for n in range(3)]
    for deadline in (*range(1000, 0, -1), 7):
        for watchdog in watchdogs:
            watchdog.renew(deadline)
    watchdogs[1].cancel()
    clock.forget_stale_alarms()
    assert clock.alarms == 1
    clock.run()
    assert fired == [(7, 0), (7, 2)]
