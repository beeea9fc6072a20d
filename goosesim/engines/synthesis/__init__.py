"""Supervisory control: from files of automata to supervisors that a node can run."""
