from plant import Input, Machine, Port, Step


class Count:
    shots = 0


class Counter(Machine[Count]):
    inputs = {"x": Port("BOOLEAN")}
    outputs = {"Lock.stVal": Port("BOOLEAN")}

    def initial(self):
        return Count()

    def react(self, state, event):
        if isinstance(event, Input) and event.value:
            state.shots += 1
        return Step(state, {"Lock.stVal": state.shots >= 3})
