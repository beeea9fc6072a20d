"""Prints the oldest declared version of each dependency, as requirements for pip."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
for dependency in project["dependencies"]:
    sys.stdout.write(re.sub(r">=([^,]+).*", r"==\1", dependency) + "\n")
