"""Every example in the README and the docs runs.

The blocks of a page run in order, in one folder:

    ```yaml title="a.yaml"   is saved under that name; so is any other block with a title
    ```python                runs as a script
    ```console               each `$ ` line runs in bash. It must exit with 0, or with N if it
                             ends in `# exits N`. Each line shown under it must be in its output,
                             spacing aside; `...` stands for anything
    ```sh, ```text           are not run: they need privilege or install things, or are drawings
"""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from docs.generate import PAGES as GENERATED
from tests.support import ROOT, environment, needs_unix
from tests.support.synthesis import needs_dot, needs_faudes
from tests.support.tshark import needs_tshark

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("**/*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
NEEDS = {"tshark": needs_tshark, "dot": needs_dot, "synthesize": needs_faudes}
PRELUDE = (
    "set -o pipefail\n"
    f'goosesim() {{ "{sys.executable}" -m goosesim "$@"; }}\n'
    f'pytest() {{ "{sys.executable}" -m pytest "$@"; }}\n'
    f'python() {{ "{sys.executable}" "$@"; }}\n'
)


def run_session(session):
    for entry in re.split(r"^\$ ", session.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = entry.splitlines()
        status = re.search(r"# exits (\d+)", command)
        done = subprocess.run(
            ["bash", "-c", PRELUDE + command], capture_output=True, text=True, env=environment()
        )
        output = done.stdout + done.stderr
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{output}"
        for line in shown:
            for piece in line.split("..."):
                assert " ".join(piece.split()) in " ".join(output.split()), f"{command}\n{output}"


def page_case(page):
    commands = "\n".join(re.findall(r"^\$ .*", page.read_text("utf-8"), re.MULTILINE))
    marks = [mark for word, mark in NEEDS.items() if re.search(rf"\s{word} ", commands)]
    return pytest.param(page, id=page.stem, marks=[*marks, needs_unix] if commands else marks)


@pytest.mark.parametrize("page", [page_case(page) for page in PAGES])
def test_examples_run(page):
    blocks = BLOCK.findall(page.read_text("utf-8"))
    for language, title, body in blocks:
        if title:
            users = [b for _, other, b in blocks if other != title and Path(title).stem in b]
            assert users, f"no example uses {title}"
            Path(title).write_text(body, encoding="utf-8")
        elif language == "python":
            subprocess.run([sys.executable, "-c", body], check=True, env=environment())
        elif language == "console":
            run_session(body)
        else:
            assert language in ("sh", "text"), f"give this block a title, and use it:\n{body}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", GENERATED)
def test_generated_pages_are_up_to_date(page):
    stored = (ROOT / "docs" / page).read_text("utf-8")
    assert stored == GENERATED[page](), "run: python -m docs.generate"
