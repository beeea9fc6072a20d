import csv
import io
import os

import pytest

from goosesim.outputs.spreadsheet import Typed, write_csv


def written(*cells):
    file = io.BytesIO()
    write_csv(file, ["a"], [cells])
    return file.getvalue()


def read_back(*cells):
    return list(csv.reader(io.StringIO(written(*cells).decode("utf-8-sig"), newline="")))[1]


@pytest.mark.parametrize(
    "text", ["=1+1", " @SUM(A1)", "+A1", "-Q0", "\tx", "007", "1E5", "1.10", "3/4", "1-2", "MAR1"]
)
def test_text_that_a_spreadsheet_would_change_stays_text(text):
    assert read_back(text) == [f"'{text}"]


@pytest.mark.parametrize(
    "text", ["12", "-0.5", 'a "b", c\nd', "2026-01-01T00:00:00.5Z", "01-0C-CD-01-00-01", "10 ms"]
)
def test_other_text_is_as_it_was(text):
    assert read_back(text) == [text]


def test_numbers_stay_numbers():
    cells = -3, -1e-9, None, Typed("-1e-3"), Typed("0.10"), Typed("=1")
    assert read_back(*cells) == ["-3", "-1e-09", "", "-1e-3", "0.10", "'=1"]


def test_control_characters_are_spelled_out():
    assert read_back("\x1b[2J\x00\ud800") == [r"\x1b[2J\x00\ud800"]


def test_only_a_file_that_needs_a_byte_order_mark_has_one():
    assert written("x") == b"a\r\nx\r\n"
    assert written("é") == b"\xef\xbb\xbfa\r\n\xc3\xa9\r\n"
    reading, writing = os.pipe()
    with os.fdopen(writing, "wb") as pipe:
        write_csv(pipe, ["é"], [])
    with os.fdopen(reading, "rb") as pipe:
        assert pipe.read() == b"\xc3\xa9\r\n"
