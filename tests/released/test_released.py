"""What a release offered still works: its names, arguments, members, flags, extras and files.

A record is an ``interface.json`` with a folder ``claims/``. The one beside this file was written by
release 740f197, and ``second/`` holds what the next release added. At each release, add a folder
with what is new or has gained parameters, and change nothing in the earlier records.
"""

import inspect
import json
import tomllib
from pathlib import Path

import pytest

import fifsym as fs
import fifsym.errors  # a record names it as fs.errors

HERE = Path(__file__).parent
RECORDS = {
    path.parent: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(HERE.rglob("interface.json"))
}
FREE_WORDING = {"detail", "hint", "read_as", "reading"}


def listed(section):
    """The names that any record lists in this section."""
    return {name for record in RECORDS.values() for name in record[section]}


def entries(section):
    """A test case for each name in this section of each record, with what is recorded for it."""
    return [
        pytest.param(name, released, id=f"{folder.name}-{name}")
        for folder, record in RECORDS.items()
        for name, released in record[section].items()
    ]


def evaluated(source):
    """The object that one of our own expressions in ``interface.json`` names."""
    f = fs.spline([0, 1, 2], [0, 1, 0], scale="1/8", bc="natural")
    starter = HERE / "claims" / "spline.toml"
    return eval(source, {"fs": fs, "f": f, "starter": starter, "HERE": HERE})


def assert_takes(function, released):
    """Old parameters keep their names, places and defaults. New ones have defaults."""
    parameters = inspect.signature(function).parameters.values()
    now = [each.replace(annotation=each.empty) for each in parameters]
    spelled = {str(each): each for each in now}
    positional = [str(each) for each in now if each.kind <= each.VAR_POSITIONAL]
    assert positional[: len(released[0])] == released[0]
    assert set(released[1]) <= set(spelled)
    for new in set(spelled) - {*released[0], *released[1]}:
        assert spelled[new].default is not inspect.Parameter.empty


def test_names():
    assert listed("names") <= set(fs.__all__)


@pytest.mark.parametrize(("name", "parameters"), entries("functions"))
def test_functions(name, parameters):
    assert_takes(evaluated(name), parameters)


@pytest.mark.parametrize(("source", "members"), entries("members"))
def test_members(source, members):
    result = evaluated(source)
    for name, parameters in members.items():
        assert name in dir(result)
        if parameters:
            assert_takes(getattr(result, name), parameters)


def test_a_lost_default_is_noticed():
    with pytest.raises(AssertionError):
        assert_takes(lambda x, *, strict: None, [["x"], ["strict=True"]])


@pytest.mark.parametrize(("command", "flags"), entries("flags"))
def test_flags(run, command, flags):
    _, usage, _ = run(command, "--help")
    assert set(flags) <= set(usage.replace(",", " ").split())


def test_extras():
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
    assert listed("extras") <= set(project["project"]["optional-dependencies"])


def assert_holds(now, then):
    """Every field is still there, with its value. Explanations may be worded anew."""
    if isinstance(then, dict):
        assert set(then) <= set(now)
        for key in set(then) - FREE_WORDING:
            assert_holds(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == then


@pytest.mark.parametrize(
    "path",
    [path for folder in RECORDS for path in sorted(folder.glob("claims/*.toml"))],
    ids=lambda path: f"{path.parents[1].name}-{path.stem}",
)
def test_claim_files_and_reports_of_format_1(run, monkeypatch, path):
    monkeypatch.chdir(path.parent)
    _, report, _ = run("check", path.name, "--format", "json")
    assert_holds(report, json.loads(path.with_suffix(".json").read_text(encoding="utf-8")))
