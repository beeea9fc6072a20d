from plant import Input, Machine, Port, Step


class Tripper(Machine[bool]):
    inputs = {"cmd": Port("BOOLEAN")}
    outputs = {"Tr.general": Port("BOOLEAN")}

    def initial(self):
        return False

    def react(self, state, event):
        if type(event) is Input and event.value:
            return Step(True, {"Tr.general": True})
        return None
