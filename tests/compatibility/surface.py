"""Prints what a program can depend on, a fact to a line. Run it with a release to record that release.

python surface.py 73faeba > 73faeba/surface.txt
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys

import zrpsym

COMMANDS = ["audit", "check", "condensation", "eval", "latex", "list", "report", "show", "verify"]
JSON_RUNS = [
    ["verify", "derivation.py"],
    ["audit", "note.tex", "--notation", "note.toml"],
    ["check", "y_k = A + B a^(L - k)"],
    ["eval", "z_k", "L=3", "p=1", "q=1/2", "z_l=1/2", "z_r=1/4", "s=0", "k=1..2", "--case", "barrier-free"],
    ["show", "epsilon_0"],
    ["list", "cases"],
]


def parameters(name, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if each.kind == each.KEYWORD_ONLY else position
        default = each.default if isinstance(each.default, str | int | None) else "given"
        yield f"{name} takes {each.name}" + ("" if each.default is each.empty else f" = {default!r}")
        if place != "keyword" and each.kind != each.VAR_KEYWORD:
            yield f"{name} has {each.name} at {place}"


def python_names():
    for name in zrpsym.__all__:
        thing = getattr(zrpsym, name)
        yield name
        if name != "ZrpsymError":
            yield from parameters(name, thing)
        if inspect.isclass(thing):
            fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
            for member in sorted({*fields, *vars(thing)}):
                if not member.startswith("_"):
                    yield f"{name}.{member}"
                    if inspect.isfunction(getattr(thing, member, None)):
                        yield from parameters(f"{name}.{member}", getattr(thing, member))


def output(folder, *arguments):
    command = [sys.executable, "-m", "zrpsym", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def flags(folder):
    for command in COMMANDS:
        for line in re.findall(r"^  (-.*?)(?:  |$)", output(folder, command, "--help"), re.MULTILINE):
            yield from (f"zrpsym {command} {flag}" for flag in re.findall(r"(?<!\S)-[-\w]+", line))


def shape(value, path):
    if isinstance(value, dict) and not path.endswith((".point", ".values")):
        for key, inner in value.items():
            yield from shape(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from shape(inner, f"{path}[]")
    yield path if value is None else f"{path}: {type(value).__name__}"
    yield path


def json_fields(folder):
    for run in JSON_RUNS:
        record = json.loads(output(folder, *run, "--json"))
        yield from shape(record, f"{run[0]} --json ")
        for claim in record.get("claims", []) if run[0] in ("verify", "audit") else []:
            yield f"{run[0]} finds {claim['id']} {claim['verdict']}"


def surface(folder):
    return sorted({*python_names(), *flags(folder), *json_fields(folder)})


if __name__ == "__main__":
    print("\n".join(surface(sys.argv[1])))
