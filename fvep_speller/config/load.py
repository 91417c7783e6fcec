"""From a file to a `Config`, or to an error that names the key, the line and what is allowed."""

import dataclasses
import difflib
from collections.abc import Iterable
from pathlib import Path
from types import UnionType
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from fvep_speller.config import code_file
from fvep_speller.config.document import MOST_BYTES, Document, DocumentError, Place, parse
from fvep_speller.config.languages import language_for
from fvep_speller.config.layout import build_layout
from fvep_speller.config.model import Config
from fvep_speller.core.errors import UsageError
from fvep_speller.decoding.table import METHODS


def load_config(path: Path, changes: dict[str, Any] | None = None) -> Config:
    return config_in(read_config(path), path, changes)


def read_config(path: Path) -> bytes:
    return _content(path, "config", "check the path, or write one with `fvep-speller init`")


def config_in(content: bytes, path: Path, changes: dict[str, Any] | None = None) -> Config:
    """As if the file at `path` held that."""
    document = _parsed(content, path)
    nest_dotted(document)
    if changes and isinstance(document.values or {}, dict):
        document.values = (document.values or {}) | changes
    if isinstance(document.values, dict):
        document.values = with_files_read(document.values, path.parent)
    try:
        return _validate(document).beside(path.parent)
    except DocumentError as error:
        raise UsageError(f"{path}, line {error.line}: {error}.") from None


def nest_dotted(document: Document) -> None:
    """`display.brightness: 0.5` is how the manual names it, so it may be written so."""
    values = document.values if isinstance(document.values, dict) else {}
    for dotted in list(values):
        section, _, name = dotted.partition(".")
        if name and section in Config.model_fields:
            inner = values.setdefault(section, {})
            if isinstance(inner, dict) and name not in inner:
                inner[name] = values.pop(dotted)
                document.lines[section, name] = document.lines[dotted,]


def with_files_read(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """With what the files hold, in the place of their names."""
    readers = {"layout": read_layout, "language_file": _read_language, "code_file": _read_codes}
    return values | {x: read(values[x], folder) for x, read in readers.items() if x in values}


def _read_language(written: Any, folder: Path) -> Any:
    if not isinstance(written, str | Path):
        return written
    path = folder / Path(written).expanduser()
    values = _read(path, "language file", "check `language_file` in the config").values
    try:
        language_for("", values)
    except ValueError as error:
        raise UsageError(f"The language file {path} cannot be used: {error}.") from None
    return values


def _read_codes(written: Any, folder: Path) -> Any:
    if not isinstance(written, str | Path):
        return written
    path = folder / Path(written).expanduser()
    content = _content(path, "code file", "check `code_file` in the config", code_file.MOST_BYTES)
    try:
        return code_file.read_codes(content)
    except ValueError as error:
        raise UsageError(f"The code file {path} cannot be used: {error}.") from None


def read_layout(written: Any, folder: Path) -> Any:
    """What the file holds, if it names one: a recording then carries its layout with it."""
    if not isinstance(written, str) or not written.lower().endswith((".yaml", ".yml")):
        return written
    path = folder / Path(written).expanduser()
    values = _read(path, "layout", "check `layout` in the config").values
    try:
        build_layout(values if isinstance(values, dict | list) else [])
    except ValueError as error:
        raise UsageError(f"The layout {path} cannot be used: {error}.") from None
    return values


def _read(path: Path, what: str, advice: str) -> Document:
    return _parsed(_content(path, what, advice), path)


def _content(path: Path, what: str, advice: str, most_bytes: int = MOST_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most_bytes + 1)
    except OSError as error:
        raise UsageError(f"Cannot read the {what} {path} ({error.strerror}): {advice}.") from None


def _parsed(content: bytes, path: Path) -> Document:
    try:
        return parse(content)
    except DocumentError as error:
        raise UsageError(f"{path}, line {error.line}: {error}.") from None


def config_from(values: dict[str, Any], source: str) -> Config:
    """Settings that did not come from a file; `source` names them in an error."""
    try:
        return _validate(Document(values))
    except DocumentError as error:
        raise UsageError(f"{source}: {error}.") from None


def _validate(document: Document) -> Config:
    values = document.values or {}
    if not isinstance(values, dict):
        raise DocumentError(1, "expected settings such as 'subject: s01', with a space after ':'")
    section: Place = ()
    try:
        config = Config.model_validate(values)
        section = ("decoder",)
        known = [field.name for field in dataclasses.fields(METHODS[config.decoder.name].settings)]
        for key in config.decoder.model_extra or {}:
            if key not in known:
                raise _unknown(document, ("decoder", key), ["name", *known])
        config.decoder.settings  # noqa: B018 - reading them validates them
    except ValidationError as errors:
        error = errors.errors()[0]
        place = (*section, *error["loc"])
        if error["type"] == "extra_forbidden":
            raise _unknown(document, place, _keys_in(place[:-1])) from None
        allowed = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if error["type"] == "model_type":
            allowed = f"it should be a section with the keys {', '.join(_keys_in(place))}"
        elif error["type"] == "bool_parsing":
            allowed = "allowed: true, false"
        elif place[:2] == ("display", "size") and error["type"] in ("tuple_type", "missing"):
            allowed = "it should be [width, height] in pixels"
        given = error["input"]
        if place == ("decoder",) and isinstance(given, dict) and "name" in given:
            place, given = ("decoder", "name"), given["name"]
        found = repr(given)
        found = found if len(found) < 60 else "as written"
        found = "used" if place == ("code_file",) and given else found  # not the file's rows
        raise DocumentError(
            document.line_of(place), f"{_dotted(place)} cannot be {found}; {allowed}"
        ) from None
    return config


def _unknown(document: Document, place: Place, known: Iterable[str]) -> DocumentError:
    key, known = str(place[-1]), list(known)
    elsewhere = [f"{name}.{key}" for name in Config.model_fields if key in _keys_in((name,))]
    owners = [
        n for n, m in METHODS.items() if key in [f.name for f in dataclasses.fields(m.settings)]
    ]
    elsewhere += [f"decoder: {{name: {name}, {key}: ...}}" for name in owners]
    close = elsewhere or difflib.get_close_matches(key, known, 1)
    guess = f" (did you mean {close[0]}?)" if close else ""
    problem = f"there is no setting {_dotted(place)}{guess}; allowed here: {', '.join(known)}"
    return DocumentError(document.line_of(place), problem)


def _keys_in(place: Place) -> list[str]:
    model: Any = Config
    for name in place:
        model = model.model_fields[name].annotation
        model = get_args(model)[0] if isinstance(model, UnionType) else model
    is_section = isinstance(model, type) and issubclass(model, BaseModel)
    return list(model.model_fields) if is_section else []


def _dotted(place: Place) -> str:
    return ".".join(part for part in place if isinstance(part, str))
