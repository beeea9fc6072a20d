"""`goosesim console`: a run that is watched, and operated by hand.

A `Bench` holds the run, and `Controls` carry out typed commands on it. `script` gives them the
lines of standard input. At a terminal, `serving` gives them those of the `screen`, which is in
another process, so that drawing never holds the interpreter lock that frames wait for.
"""
