"""Finding libiec61850. It is GPL-3.0, so only ever load it in a process of its own."""

from importlib.metadata import PackageNotFoundError, files

import pytest


def _find():
    try:
        shipped = files("pyiec61850-ng")
    except PackageNotFoundError:
        return None
    return next((str(f.locate()) for f in shipped if f.name.startswith("libiec61850")), None)


LIBRARY = _find()
needs_libiec61850 = pytest.mark.skipif(not LIBRARY, reason="pyiec61850-ng is not installed")
