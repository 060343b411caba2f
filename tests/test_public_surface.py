"""A released name, argument, flag or JSON key stays for ever. ``public-surface.txt`` lists them all."""

import dataclasses
import inspect
import json
from pathlib import Path

import typer

import tl_exact as tl
from tl_exact.cli.app import app

RELEASED = Path(__file__).with_name("public-surface.txt")


def arguments(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        by_position = parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD)
        if parameter.name != "self":
            yield f"{name}({parameter.name}{f' at {position}' if by_position else ''})"


def python_names(prefix, module):
    for name in module.__all__:
        value, full = getattr(module, name), f"{prefix}.{name}"
        yield full
        if inspect.ismodule(value):
            yield from python_names(full, value)
        elif inspect.isfunction(value) or value is tl.Claim:
            yield from arguments(full, value)
        elif inspect.isclass(value) and not issubclass(value, Exception):
            fields = (
                [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            )
            for member in (member for member in {*vars(value), *fields} if not member.startswith("_")):
                yield f"{full}.{member}"
                if callable(method := getattr(value, member, None)):
                    yield from arguments(f"{full}.{member}", method)


def flags(name, command):
    yield name
    yield from (f"{name} {flag}" for option in command.params for flag in option.opts if flag.startswith("-"))
    for subname, subcommand in getattr(command, "commands", {}).items():
        yield from flags(f"{name} {subname}", subcommand)


def keys(name, document):
    for entry in document if isinstance(document, list) else [document]:
        for key, value in entry.items() if isinstance(entry, dict) else ():
            yield f"{name}.{key}"
            yield from () if key in ("at", "box", "ranges", "inputs") else keys(f"{name}.{key}", value)


def json_keys(cli):
    for relation in ("t^2 < 1", "exp(t) > t", "t^2 > t"):
        yield from keys("report", json.loads(cli("check", relation, "--where", "0 < t < 1", "--json").out))
    yield from keys("table", tl.tabulate("t", t=[1]))


def test_the_public_surface_is_what_was_released(cli):
    present = {*python_names("tl", tl), *flags("tl-exact", typer.main.get_command(app)), *json_keys(cli)}
    released = set(RELEASED.read_text().splitlines())
    assert sorted(released - present) == [], "these were released, and must keep working"
    assert sorted(present - released) == [], f"if these are to be kept for ever, add them to {RELEASED.name}"
