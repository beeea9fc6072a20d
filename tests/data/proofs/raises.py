from plant import Input, Machine, Port, Span, Step, Timeout


class Picky(Machine[str]):
    """Raises only if the trip comes between two frames, which arrive after 4 and 6 ms."""

    inputs = {"start": Port("BOOLEAN"), "trip": Port("BOOLEAN")}
    outputs = {"Op.general": Port("BOOLEAN")}

    def initial(self):
        return "idle"

    def react(self, state, event):
        match state, event:
            case "idle", Input("start", True):
                return Step("early", start={"t": Span.of("4.5 ms")})
            case "early", Timeout():
                return Step("window", start={"t": Span.of("1 ms")})
            case "window", Timeout():
                return Step("late")
            case "window", Input("trip", True):
                raise ValueError("cannot happen")
            case _, Input("trip", True):
                return Step(state, {"Op.general": True})
