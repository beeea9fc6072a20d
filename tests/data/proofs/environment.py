from plant import Choice, Machine, Port, Span, Start, Step


class OneFault(Machine[int]):
    """At some time, one of n places is short-circuited."""

    n: int
    environment = True

    def output_ports(self):
        return {f"f{i}": Port("BOOLEAN") for i in range(self.n + 1)}

    def initial(self):
        return 0

    def react(self, state, event):
        if isinstance(event, Start):
            return Step(0, start={"t": Span.of("1 s .. 5 s")})
        return Choice([Step(1, {f"f{i}": True}) for i in range(self.n + 1)])


class Operator(Machine[bool]):
    """Now and then presses close, or open."""

    environment = True
    outputs = {"close": Port("BOOLEAN"), "open": Port("BOOLEAN")}

    def initial(self):
        return False

    def react(self, state, event):
        t = {"t": Span.of("1 s .. 10 s")}
        if isinstance(event, Start):
            return Step(False, start=t)
        return Step(not state, {"close": not state, "open": state}, start=t)
