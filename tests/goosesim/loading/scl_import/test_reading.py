"""Files as they are really saved, and files that must be refused."""

import io
import os
import random
import re
import sys
from pathlib import Path

import pytest

import goosesim
from goose.scl import source
from goose.scl.reader import read_scl
from goosesim.errors import InputError
from goosesim.export.scl_export.to_scl import to_scl
from goosesim.loading.scl_import import reading
from tests.support import cli, write
from tests.support.scl import STATION, all_data, edited, findings_of, line_with, system_of

TEXT = STATION.read_text("utf-8")


def saying(word, declared):
    """The station, with `word` as a published value."""
    text = TEXT.replace("ö", "o").replace("UTF-8", declared).replace("<Val>test<", f"<Val>{word}<")
    return text.replace('bType="Enum" type="Modes"', 'bType="Unicode255"')


def published_word(raw):
    Path("saved.cid").write_bytes(raw)
    return system_of("saved.cid").attributes["PROTLD0/PTRC1.Beh.stVal"].initial


@pytest.mark.parametrize(
    ("declared", "actual", "word"),
    [
        ("UTF-8", "utf-8-sig", "Größe"),
        ("UTF-16", "utf-16", "Größe"),
        ("UTF-16BE", "utf-16-be", "Größe"),
        ("UTF-32", "utf-32", "Größe"),
        ("ISO-8859-1", "latin-1", "Größe"),
        ("windows-1251", "cp1251", "Защита"),
        ("KOI8-R", "koi8-r", "Защита"),
        ("GB2312", "gbk", "保護"),
        ("Shift_JIS", "shift_jis", "保護"),
        ("ISO-2022-JP", "iso2022_jp", "保護"),
        ("IBM037", "cp037", "Größe"),
        ("utf-16", "utf-8", "Größe"),
        ("UTF-8", "utf-16", "Größe"),
        ("UTF-8", "cp1252", "Größe €"),
        ("no-such", "utf-8", "Größe"),
        ("rot13", "utf-8", "Größe"),
        ("idna", "utf-8", "Größe"),
    ],
)
def test_any_encoding(declared, actual, word, monkeypatch):
    monkeypatch.setattr(source, "_CHUNK", 1001)  # so that characters are cut in two
    assert published_word(saying(word, declared).encode(actual)) == word


def test_a_guessed_encoding_is_a_finding():
    Path("a.scd").write_bytes(TEXT.encode("cp1252"))
    (finding,) = findings_of("a.scd")
    assert (finding.kind, finding.place.line) == ("encoding", line_with(STATION, "ö"))


@pytest.mark.parametrize(
    "text", [TEXT.replace("\n", "\r\n"), TEXT.replace("\n", "\r"), f"\n  {TEXT}", TEXT + "\x1a\0\0"]
)
@pytest.mark.parametrize("name", ["STATION.SCD", "station.txt", "station.yaml"])
def test_any_name_and_line_ends(text, name):
    Path(name).write_bytes(text.encode())
    assert all_data(name) == all_data(STATION)


def test_entities_are_refused_and_read_nothing():
    secret = write("confidential", "secret.txt").resolve()
    doctype = f'<!DOCTYPE SCL [<!ENTITY e SYSTEM "{secret.as_uri()}">]>\n<SCL '
    done = cli("check", edited("<SCL ", doctype, ">test<", ">&e;<"), status=2)
    assert "station.scd:2: a DOCTYPE with entities" in done.stderr
    assert "confidential" not in done.stdout + done.stderr


def test_an_outside_dtd_is_not_read():
    dtd = write('<!ENTITY e "off">', "outside.dtd").resolve()
    path = edited("<SCL ", f'<!DOCTYPE SCL SYSTEM "{dtd}">\n<SCL ', ">test<", ">&e;<")
    assert system_of(path).attributes["PROTLD0/PTRC1.Beh.stVal"].initial == "on"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("", ":1: this is not an SCL file"),
        ("ieds: []", ":1: this is not an SCL file"),
        ("<?xml version='1.0'?>\n<html/>", ":2: this is XML, but not SCL"),
        (TEXT + "<SCL/>", r":\d+: invalid XML: Extra content"),
        (TEXT.replace("</SCL>", ""), r":\d+: invalid XML"),
        ("<SCL/>", ": the file has no IED"),
        (TEXT[:3000], r":\d+: invalid XML"),
        (TEXT.replace("</DataSet>", "</Dataset>", 1), ":42: invalid XML"),
        (TEXT.replace(">test<", ">&nbsp;<"), ":46: invalid XML: .*nbsp"),
        ("<SCL>" + "<a>" * 100_000, ":1: invalid XML: .*depth"),
        ('<!-- x --><!DOCTYPE SCL SYSTEM "a><SCL" [<!ENTITY a "b">]><SCL/>', ":1: a DOCTYPE"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_the_place(text, error):
    with pytest.raises(InputError, match=f"^bad.scd{error}"):
        goosesim.load(write(text, "bad.scd"))


def test_a_vendors_large_attachment_and_deep_values():
    attachment = f'<Private type="settings">{"A" * 11_000_000}</Private><Header '
    deep = '<DOI name="Beh">' + '<SDI name="a">' * 1500 + "</SDI>" * 1500
    assert all_data(edited("<Header ", attachment, '<DOI name="Beh">', deep)) == all_data(STATION)


def test_a_prefix_on_every_element():
    text = re.sub(r"<(/?)(?=[A-Z])", r"<\1scl:", TEXT).replace("xmlns=", "xmlns:scl=")
    assert all_data(write(text, "prefixed.scd")) == all_data(STATION)


def test_the_size_limit(monkeypatch):
    monkeypatch.setattr(source, "MAX_FILE_SIZE", 1000)
    with pytest.raises(source.SclError, match="larger than the limit"):
        read_scl(io.BytesIO(TEXT.encode()))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux says how much memory is in use")
def test_xml_that_would_exhaust_the_memory_is_refused_early():
    file = write(f"<SCL>{'<a/>' * 10_000_000}</SCL>", "dense.scd")  # 1.3 GB as a tree
    said = cli("check", file, status=2).stderr
    taken = int(re.search(r"dense.scd: its first .* have taken (\d+) MB", said)[1])
    assert taken < 550 and "GOOSESIM_MEMORY_GB=2" in said


def test_the_limit_on_ieds_and_blocks_can_be_lifted(monkeypatch):
    monkeypatch.setattr(reading, "MAX_IEDS_AND_BLOCKS", 2)
    with pytest.raises(InputError, match="past the limit of 2 IEDs and control blocks"):
        goosesim.load(STATION)
    monkeypatch.setenv("GOOSESIM_MEMORY_GB", "10")
    assert goosesim.load(STATION).run(duration="1 ms").frames


VALUES = sorted(set(re.findall(r'"([^"\n]*)"', TEXT)))
ODD_VALUES = ["", " ", "0", "-1", "9" * 30, "1e9", "²", "a.b", "a(1)", ".", "(", "é", "$(x)", "a b"]
ODD_VALUES += ["x" * 300, "@", "LGOS", "LLN0", "plant", "[ST]", "a/b", "&#10;", "nan", "Struct"]
ATTRIBUTES = ["ix", "count", "fc", "type", "prefix", "daName", "ldName", "pDA", "intAddr"]


def spoiled(chance):
    """Mostly well-formed, so that the damage reaches past the parser."""
    text = TEXT
    for _ in range(chance.randint(1, 5)):
        value = chance.choice(chance.choice([VALUES, ODD_VALUES]))
        pattern, change = chance.choice(
            [
                (r'(?<==")[^"]*', value),
                (r"(?<=>)[^<\n]+(?=</)", value),
                (r' \w+="[^"]*"', ""),
                (r"<[A-Z]\w* [^>]*/>", ""),
                (r"(?s)<(\w+) [^>]*[^/]>.*?</\1>", None),
                (r"<[A-Z]\w* [^>]*/>", None),
                (r"(?<=\")(?=/>)", f' {chance.choice(ATTRIBUTES)}="{value}"'),
                ("", value),
            ]
        )
        if not pattern:  # a name changes everywhere, so that what refers to it still does
            text = text.replace(f'"{chance.choice(VALUES)}"', f'"{value}"')
        elif found := re.compile(pattern).search(text, chance.randrange(130, len(text))):
            change = found[0] * 2 if change is None else change
            text = text[: found.start()] + change + text[found.end() :]
    raw = bytearray(text.encode())
    if chance.random() < 0.1:
        raw[chance.randrange(len(raw))] = chance.randrange(256)
    return raw


def test_fuzzed_files_run_or_are_refused_as_a_whole():
    runs, ran = int(os.environ.get("GOOSESIM_FUZZ_RUNS", "120")), 0
    for seed in range(runs):
        Path("fuzzed.scd").write_bytes(spoiled(random.Random(seed)))
        try:
            system = system_of("fuzzed.scd")
        except InputError as error:
            assert re.search("invalid XML|not (an )?SCL|no IED|is refused", error.cause), seed
        else:
            ran += 1
            assert "frames_differ" not in {f.kind for f in to_scl(system)[1]}, seed
    assert ran > runs / 2
