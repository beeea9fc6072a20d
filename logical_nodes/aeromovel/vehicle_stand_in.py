"""What a proof of the block knows of the vehicle and the air. ATO's own code makes each decision.

The vehicle stands at a mark or between the two, or it moves. While it moves, ATO is shown a point
far from the target, until at some time it is shown the point for coasting, and then for braking.
ATO's control loop runs only when that would change something, which it then does within a period.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pydantic import Field

from logical_nodes.aeromovel.operation import Trip, TripPhase, VehicleOperation, is_troubled
from logical_nodes.aeromovel.protection import VehicleProtection
from plant import Choice, Duration, Event, Machine, Port, Span, Start, Step, Timeout
from plant.motion import ODOMETER, Motion
from plant.units import LONGEST, MILLISECOND, SECOND

_SPEED = 1.0  # m/s, for any speed that ATP allows
_SLOWING = (TripPhase.COASTING, TripPhase.BRAKING)
_UNSHOWN = ("Pos.mag.f", "Throttle.stVal")


class Ride(NamedTuple):
    trip: Trip = Trip()
    shown: tuple[tuple[str, Any], ...] = ()  # ATO's outputs
    is_due: bool = False  # the control loop has something to do
    onward: tuple[Motion, ...] = ()  # the trip's next point, if it has one
    cut_short: tuple[Motion, ...] = ()  # what a fault may lead to instead


class VehicleStandIn(Machine[Ride]):
    """Stands in for a `vehicle` with its `duct` and its `vehicle_operation`, in a proof.

    It never passes a mark or ATP's speed limit, and it stops short only if it is made to.
    """

    operation: VehicleOperation = Field(description="The real ATO")
    protection: VehicleProtection = Field(description="The real ATP, for its speed limit")
    least: Duration = Field(7 * SECOND, description="Time of driving, and of braking to a mark")
    least_coast: Duration = Field(SECOND, description="Time of coasting, or to stop from it")
    least_stop: Duration = Field(
        100 * MILLISECOND, description="Time to stop short of a mark, once it brakes for it"
    )

    inputs = {
        **{name: port for name, port in VehicleOperation.inputs.items() if name not in ODOMETER},
        "emergency_brake": Port("BOOLEAN", "As the vehicle's"),
    }
    outputs = {
        **{name: port for name, port in VehicleOperation.outputs.items() if name not in _UNSHOWN},
        "distance": Port("FLOAT64", "As the vehicle's. Coarse: always the middle of the block"),
        "velocity": Port("FLOAT64", "As the vehicle's. Coarse: at rest, moving, or too fast"),
    }

    def coarse_ports(self) -> Mapping[str, Callable[[Any], Any]]:
        limit, full = self.protection.max_speed, self.operation.full_brake
        return {
            "distance": lambda _: self.operation.length / 2,
            "velocity": lambda speed: 2 * limit if abs(speed) > limit else _SPEED * bool(speed),
            "Brake.mag.f": lambda demand: full * bool(demand),
        }

    def initial(self) -> Ride:
        return Ride()

    def waits(self, state: Ride) -> bool:
        return self.operation.waits(state.trip)

    def react(self, state: Ride, event: Event) -> Step[Ride] | Choice[Ride]:
        match event:
            case Start():
                first = Ride(is_due=True)
                return Step(first, start={"loop": self.operation.period})
            case Timeout("loop"):
                return Choice([self._after_loop(ride, event) for ride in self._placed(state)])
            case Timeout(name):
                is_onward = name == "onward"
                spent = state._replace(onward=()) if is_onward else state._replace(cut_short=())
                rides = [self._moved(spent, motion, event) for motion in getattr(state, name)]
                return Choice([self._step(ride, event) for ride in rides])
        return self._step(state, event)

    def _placed(self, state: Ride) -> list[Ride]:
        """A vehicle that was stopped short may yet be within the tolerance of a mark."""
        trip, length = state.trip, self.operation.length
        if trip.target is None or trip.motion != Motion(length / 2) or trip.phase not in _SLOWING:
            return [state]
        mark = trip.target if trip.phase == TripPhase.BRAKING else length - trip.target
        return [state, state._replace(trip=trip._replace(motion=Motion(mark)))]

    def _after_loop(self, state: Ride, event: Event) -> Step[Ride]:
        looped = self._looped(state, state.trip.motion, event)
        # One more turn after a halt keeps what follows apart from the frames that tell of it.
        has_halted = dict(looped.shown)["Halt.stVal"] > dict(state.shown).get("Halt.stVal", False)
        return self._step(looped, event, Span.of(self.operation.period), has_halted)

    def _moved(self, state: Ride, motion: Motion, event: Event) -> Ride:
        """A point of the trip shows only when the control loop comes upon it."""
        if motion.velocity and state.trip.motion.velocity and not motion.acceleration:
            # It is at speed there, so the time that it needs to stop begins anew.
            return self._looped(state._replace(cut_short=()), motion, event)
        return state._replace(trip=state.trip._replace(motion=motion))

    def _looped(self, state: Ride, motion: Motion, event: Event) -> Ride:
        tick = Timeout("loop", inputs=event.inputs, lost=event.lost)
        step = self.operation.react(state.trip._replace(motion=motion), tick)
        shown = dict(state.shown) | {k: v for k, v in step.outputs.items() if k not in _UNSHOWN}
        shown["Brake.mag.f"] = self.operation.full_brake * bool(shown["Brake.mag.f"])
        trip = step.state._replace(motion=state.trip.motion, brake=0.0, reported=0.0)
        return state._replace(trip=trip, shown=tuple(sorted(shown.items())), is_due=False)

    def _step(
        self, state: Ride, event: Event, wait: Span | None = None, is_due: bool = False
    ) -> Step[Ride]:
        looped = self._looped(state, state.trip.motion, event)
        is_due = is_due or state.is_due or (looped.trip, looped.shown) != (state.trip, state.shown)
        onward, cut_short = self._onward(state, event), self._cut_short(state.trip, event)
        timers: dict[str, Span] = {}
        is_coasting = state.trip.phase == TripPhase.COASTING
        if is_due and not state.is_due:
            timers["loop"] = wait or Span(0, self.operation.period)
        if onward and onward[:1] != state.onward[:1]:
            least = self.least_coast if is_coasting else self.least
            timers["onward"] = Span(least if state.trip.motion.velocity else 0, LONGEST)
        if cut_short and cut_short != state.cut_short:
            least = self.least_stop if state.trip.motion.acceleration else 0
            timers["cut_short"] = Span(self.least_coast if is_coasting else least, LONGEST)
        running = {"loop": is_due, "onward": onward, "cut_short": cut_short}
        outputs = dict(state.shown) | {"velocity": abs(state.trip.motion.velocity)}
        after = Ride(state.trip, state.shown, is_due, onward, cut_short)
        return Step(after, outputs, start=timers, cancel=[n for n in running if not running[n]])

    def _onward(self, state: Ride, event: Event) -> tuple[Motion, ...]:
        trip = state.trip
        if trip.target is None:
            return ()
        velocity = trip.sign * _SPEED
        if not trip.motion.velocity:
            is_held = dict(state.shown)["Brake.mag.f"]
            return () if is_held else (Motion(self.operation.length / 2, velocity),)
        stopping = _SPEED**2 / (2 * self.operation.braking)
        coasting = _SPEED * self.operation.coast / SECOND
        match trip.phase:
            case TripPhase.DRIVING:
                return (Motion(trip.target - trip.sign * (stopping + coasting / 2), velocity),)
            case TripPhase.COASTING:
                point = Motion(trip.target - trip.sign * stopping / 2, velocity)
                slowed = self._slowed(point, trip)
                return (point, slowed) if event.inputs["emergency_brake"] else (point,)
        return (Motion(trip.target),)

    def _cut_short(self, trip: Trip, event: Event) -> tuple[Motion, ...]:
        is_disturbed = is_troubled(event) or event.inputs["emergency_brake"]
        if trip.target is None or not (is_disturbed and trip.motion.velocity):
            return ()
        if trip.phase == TripPhase.BRAKING and not trip.motion.acceleration:
            return (self._slowed(trip.motion, trip),)
        return (Motion(self.operation.length / 2),)

    def _slowed(self, motion: Motion, trip: Trip) -> Motion:
        """The emergency brake slows it by more than ATO asks for, so ATO lets go of its own."""
        return motion._replace(acceleration=-trip.sign * 3 * self.operation.braking)
