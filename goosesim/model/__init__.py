"""A scenario with every name resolved: what the simulator, the verifier and the wire all run."""
