"""The wheel holds all that the product needs, away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from tests.support import ROOT


def test_the_wheel_runs_outside_the_checkout():
    build = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "-t",
        "wheel",
        "-d",
        Path("dist").resolve(),
    ]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(Path("dist").glob("*.whl"))) as wheel:
        wheel.extractall("site")
    packages = {path.name for path in Path("site").iterdir() if path.suffix != ".dist-info"}
    assert packages == {"goosesim", "goose", "bus", "plant", "logical_nodes", "configs"}

    Path("configs").mkdir()  # a user's own folder of that name must not hide ours
    script = (
        "import goosesim; print(goosesim.__file__);"
        "assert goosesim.load('aeromovel/pull_to_push').run(report='page.html').passed"
    )
    env = os.environ | {"PYTHONPATH": str(Path("site").resolve())}
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert Path(done.stdout.strip()).is_relative_to(Path("site").resolve())
