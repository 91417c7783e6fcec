"""Writes the tables of settings and of commands into the manual. `--check` only compares."""

import argparse
import ast
import inspect
import sys
import textwrap
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic import BaseModel

import fvep_speller
from fvep_speller.config.model import Config
from fvep_speller.ui.cli.arguments import build_parser

DOCS = Path(__file__).parents[2] / "docs"
MARK = "<!-- scripts/manual writes the rest of this page from the code. -->"


@cache
def _docstrings(model: type) -> dict[str, str]:
    """Return the text below each field of a class, and of its bases."""
    found = {}
    for kind in (x for x in reversed(model.__mro__) if x.__module__.startswith("fvep_speller")):
        body = ast.parse(textwrap.dedent(inspect.getsource(kind))).body[0].body
        for field, below in pairwise(body):
            if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr):
                found[field.target.id] = " ".join(below.value.value.split())
    return found


def _written(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _limits(schema: dict[str, Any]) -> str:
    for option in (schema, *schema.get("anyOf", ())):
        least, most = (
            option.get("minimum", option.get("ge")),
            option.get("maximum", option.get("le")),
        )
        if least is not None and most is not None:
            return f"{least:.12g} to {most:.12g}" if most < 1e12 else ""
    return ""


def _settings(model: type[BaseModel], values: dict[str, Any], prefix: str = "") -> Iterator[str]:
    schemas = model.model_json_schema()["properties"]
    for name, field in model.model_fields.items():
        kind = field.annotation
        if name != "decoder" and isinstance(kind, type) and issubclass(kind, BaseModel):
            yield from _settings(kind, values[name], f"{name}.")
            continue
        # A default that depends on other settings is given in words.
        meaning, _, default = _docstrings(model)[name].partition(" Default: ")
        value = field.default.as_posix() if isinstance(field.default, Path) else values[name]
        if not default and value not in (None, "", [], {}):
            default = f"`{_written(value)}`"
        cells = (f"`{prefix}{name}`", default.rstrip("."), _limits(schemas[name]), meaning)
        yield f"| {' | '.join(cells)} |"


def settings() -> str:
    rows = _settings(Config, fvep_speller.load_config().model_dump(mode="json"))
    return "\n".join(["| Key | Default | Range | Meaning |", "|---|---|---|---|", *rows])


def _command(parser: argparse.ArgumentParser, said: set[tuple[str, str]]) -> str:
    """Describe a command. A flag that means what it meant under an earlier one is only named."""
    rows, again = [], []
    for action in parser._actions:
        if action.dest in ("help", "command") or action.help == argparse.SUPPRESS:
            continue
        value = "" if action.nargs == 0 else action.metavar or action.dest.upper()
        name = " ".join(filter(None, [*action.option_strings[-1:], value]))
        name = f"`{name}{' ...' * (action.nargs == '+')}`"
        meaning = (action.help or "") % vars(action)
        if (name, meaning) in said and action.option_strings:
            again.append(name)
        else:
            rows.append(f"| {name} | {meaning} |")
            said.add((name, meaning))
    table = "\n".join(["| Argument | Meaning |", "|---|---|", *rows]) if rows else ""
    above = f"As above: {', '.join(again)}." if again else ""
    return "\n\n".join(filter(None, [f"## `{parser.prog}`", parser.description, table, above]))


def commands() -> str:
    parser, said = build_parser(), set[tuple[str, str]]()
    (choice,) = (action for action in parser._actions if action.dest == "command")
    return "\n\n".join(_command(one, said) for one in (parser, *choice.choices.values()))


def current_pages() -> dict[Path, str]:
    """Return each generated page as it should be."""
    parts = {DOCS / "config.md": settings(), DOCS / "commands.md": commands()}
    return {
        path: f"{path.read_text('utf-8').partition(MARK)[0]}{MARK}\n\n{part}\n"
        for path, part in parts.items()
    }


if __name__ == "__main__":
    for page, text in current_pages().items():
        if "--check" not in sys.argv:
            page.write_text(text, "utf-8")
        elif page.read_text("utf-8") != text:
            sys.exit(f"docs/{page.name} is out of date: run scripts/manual.")
