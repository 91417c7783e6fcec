"""Everything that a user's program or script may rely on, a line each."""

import argparse
import dataclasses
import inspect

from pydantic import BaseModel

import fvep_speller
from fvep_speller import markers
from fvep_speller.cli.arguments import build_parser
from fvep_speller.config.layout import BUILT_IN, build_layout
from fvep_speller.config.model import PHRASES, Config
from fvep_speller.config.sections import TASKS
from fvep_speller.decoders import table


def api():
    for name in fvep_speller.__all__:
        found = getattr(fvep_speller, name)
        yield f"api {name}"
        if name != "SpellerError":
            for i, x in enumerate(inspect.signature(found).parameters.values()):
                place = i if x.kind is x.POSITIONAL_OR_KEYWORD else x.kind.name.lower()
                yield f"api {name} {place} {x.replace(annotation=x.empty, kind=x.KEYWORD_ONLY)}"


def command_line(parser=None):
    parser = parser or build_parser()
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from command_line(command)
        elif action.help != argparse.SUPPRESS:
            takes = "1" if action.nargs is None else action.nargs
            yield f"{parser.prog} {' '.join(action.option_strings) or action.metavar} takes {takes}"


def config_keys(model=Config, prefix=""):
    for name, field in model.model_fields.items():
        kind = field.annotation
        if name != "decoder" and isinstance(kind, type) and issubclass(kind, BaseModel):
            yield from config_keys(kind, f"{name}.")
        else:
            yield prefix + name


def decoder_settings():
    for name in table.BUILT_IN:
        for field in dataclasses.fields(table.METHODS[name].settings):
            yield name, field.name


def interface():
    yield from api()
    yield from command_line()
    yield from (f"config {key}" for key in config_keys())
    yield from (f"decoder {name} {setting}" for name, setting in decoder_settings())
    yield from (
        f"paradigm {x} {name}" for name in table.BUILT_IN for x in table.METHODS[name].paradigms
    )
    yield from (f"task {name}" for name in TASKS)
    for name in BUILT_IN:
        for page in build_layout(name, PHRASES).pages:
            yield f"layout {name} {page.name}: {' '.join(page.names)}"
    for name, value in vars(markers).items():
        if name.isupper() and isinstance(value, str):
            yield f"marker {value}"
