"""What the tests of synthesis share."""

import importlib.util
import shutil

import pytest

FACTORY = "textbook/automata/factory"
ATP = "cbtc/automata/atp"

needs_faudes = pytest.mark.skipif(
    importlib.util.find_spec("faudes") is None, reason="install the extra `synthesis`"
)
needs_dot = pytest.mark.skipif(shutil.which("dot") is None, reason="install Graphviz")
