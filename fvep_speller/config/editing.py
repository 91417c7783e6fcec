"""Changes settings in the text of a config, and keeps its comments and formatting.

The set-up wizard and the settings dialog of the monitor (the operator's window) save through it.
Nodes are those of `yaml.compose`, whose marks give their positions as character indices in the
text. YAML's flow style is `{a: 1}` or `[a, b]`; its block style has one indented item a line.
"""

import json
import re
from collections.abc import Mapping
from typing import Any

import yaml

from fvep_speller.config.document import DocumentError, encoding_of, parse
from fvep_speller.config.load import nest_dotted
from fvep_speller.core.errors import UsageError

Changes = Mapping[str, Any]  # keyed by names such as `sound.rate`; None restores the default
_BOM = "\N{BYTE ORDER MARK}"
# Undecodable bytes and no-break spaces. PyYAML is shown a space for each, so indices stay valid.
_UNREADABLE = re.compile("[\udc80-\udcff\N{NO-BREAK SPACE}]")
_BY_NAME = ("decoder",)  # sections that may be written as their `name` alone


def values_in(content: bytes) -> dict[str, Any]:
    """Return a config's settings as they are written: unvalidated, and every value a string."""
    document = parse(content)
    nest_dotted(document)
    return document.values if isinstance(document.values, dict) else {}


def edited(content: bytes, changes: Changes) -> bytes:
    """Return the config with `changes` made, in the same encoding and with the same line ends.

    The result is parsed again, and UsageError is raised unless it holds the expected settings.
    """
    encoding = encoding_of(content)
    # Comments may be in a legacy code page, and their bytes must survive the round trip.
    errors = "surrogateescape" if encoding == "utf-8" else "surrogatepass"
    try:
        expected, original = values_in(content), content.decode(encoding, errors)
        text = original.removeprefix(_BOM).replace("\r\n", "\n").expandtabs(2)
        for name, value in changes.items():
            if text and not text.endswith("\n"):
                text += "\n"
            text = _with_value(text, name, value)
            expected = _set_nested(expected, name.split("."), value)
        text = text.replace("\n", "\r\n" if "\r\n" in original else "\n")
        result = (_BOM + text if original.startswith(_BOM) else text).encode(encoding, errors)
        if values_in(result) == values_in(json.dumps(expected).encode()):
            return result
    except (DocumentError, yaml.YAMLError, UnicodeError):
        pass
    raise UsageError(
        f"The config is written in a way in which {', '.join(changes)} cannot be changed safely, "
        "so it is left as it is: open it in a text editor."
    )


def _set_nested(values: Any, path: list[str], value: Any) -> Any:
    """Return nested dicts with `value` set at `path`. A scalar on the way becomes `{name: ...}`."""
    if not path:
        return value
    if not isinstance(values, dict):
        values = {"name": values} if values else {}
    return values | {path[0]: _set_nested(values.get(path[0]), path[1:], value)}


def _with_value(text: str, name: str, value: Any) -> str:
    """Return the text with the setting `name` replaced, or added to its section."""
    readable = _UNREADABLE.sub(" ", text)
    roots = [x for x in yaml.compose_all(readable, yaml.BaseLoader) if x.value]
    path = name.split(".")
    if not roots:
        return text + _format_block(_set_nested(None, path, value), 0)
    section: Any = roots[0]
    path = [name] if _entry(section, name) else path  # the file may spell it with the dot
    # Descend as far as the sections exist. `path` keeps the part that is still to be found.
    while entry := _entry(section, path[0]):
        (key, node), path = entry, path[1:]
        if not (path and isinstance(node, yaml.MappingNode)):
            is_name = key.value.lower() in _BY_NAME and node.value not in ("", "~", "null")
            new = _set_nested(node.value if is_name else None, path, value)
            return _replace_node(text, section, key, node, new)
        section = node
    added = _set_nested(None, path, value)
    if section.flow_style:
        # Insert just after the opening brace. [1:-1] drops the new mapping's own braces.
        at = section.start_mark.index + 1
        return text[:at] + _format_flow(added)[1:-1] + (", " if section.value else "") + text[at:]
    # Append after the section's last line, indented like its first key.
    at = _line_end(text, _end(section))
    return text[:at] + _format_block(added, section.value[0][0].start_mark.column) + text[at:]


def _entry(section: Any, name: str) -> tuple[Any, Any] | None:
    """Return the key node and the value node of a setting in a section, or None."""
    return next((x for x in section.value if x[0].value.strip().lower() == name), None)


def _replace_node(text: str, section: Any, key: Any, node: Any, value: Any) -> str:
    """Return the text with `value` in place of `node`, whose comments move above `key`."""
    begin, end = node.start_mark.index, _end(node)
    has_items = type(value) is list and bool(value)
    if has_items and isinstance(node, yaml.SequenceNode) and not node.flow_style:
        return _with_items(text, node, value)
    comments = _comments(text, begin, end)
    if node.start_mark.line > key.start_mark.line and not _is_inline(node):
        colon = text.index(":", key.end_mark.index) + 1
        begin, comments = colon, _comments(text, colon, end)
    above = text.rfind("\n", 0, key.start_mark.index) + 1  # the start of the key's line
    kept = "".join(f"{' ' * key.start_mark.column}{comment}\n" for comment in comments)
    before, after = text[:above] + kept + text[above:begin], text[end:]
    if has_items and not section.flow_style:  # one item a line is easier to read
        rest, _, later = after.partition("\n")
        items = _format_block(value, key.start_mark.column + 2)
        return f"{before.rstrip(' ')}{rest}\n{items}{later}"
    return before + (" " if before.endswith(":") else "") + _format_flow(value) + after


def _with_items(text: str, node: Any, items: list[Any]) -> str:
    """Return the text with new items in a block list.

    An item that stays keeps its lines and comments. The comments of removed items go to the end.
    """
    begin = at = text.rfind("\n", 0, node.start_mark.index) + 1
    old = []  # for each item: its value, its lines of text, and their comments
    for item in node.value:
        end = _line_end(text, _end(item))
        old.append((_node_value(item), text[at:end], _comments(text, at, end)))
        at = end
    indent, lines = node.start_mark.column, []
    for item in items:
        same = next((i for i, (value, *_) in enumerate(old) if value == item), None)
        lines.append(_format_block([item], indent) if same is None else old.pop(same)[1])
    lines += [f"{' ' * indent}{comment}\n" for *_, comments in old for comment in comments]
    return text[:begin] + "".join(lines) + text[at:]


def _node_value(node: Any) -> Any:
    """Convert a node to dicts, lists and strings."""
    if isinstance(node, yaml.MappingNode):
        return {key.value.lower(): _node_value(value) for key, value in node.value}
    return list(map(_node_value, node.value)) if isinstance(node, yaml.SequenceNode) else node.value


def _is_inline(node: Any) -> bool:
    return isinstance(node, yaml.ScalarNode) or bool(node.flow_style)


def _end(node: Any) -> int:
    """Return the index just after a node's last value.

    PyYAML's own end mark of a block lies past the comments that follow the block.
    """
    if not _is_inline(node):
        return _end(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])
    written = node.end_mark.buffer[node.start_mark.index : node.end_mark.index]
    return int(node.start_mark.index + len(written.rstrip()))


def _line_end(text: str, index: int) -> int:
    return text.index("\n", index) + 1


def _comments(text: str, begin: int, end: int) -> list[str]:
    """Return the comments that begin in `text[begin:end]`. A `#` inside a value is no comment."""
    masked = list(text)  # values are blanked out, at the same length so that indices hold
    for token in yaml.scan(_UNREADABLE.sub(" ", text), yaml.BaseLoader):
        if isinstance(token, yaml.ScalarToken):
            first, last = token.start_mark.index, token.end_mark.index
            masked[first:last] = "\n" * (last - first)
    return re.findall("#.*", "".join(masked[begin:end]))


def _format_flow(value: Any) -> str:
    """Format a value on one line. All but plain words are written as JSON, which is valid YAML."""
    if isinstance(value, dict):
        pairs = [f"{_format_flow(key)}: {_format_flow(x)}" for key, x in value.items()]
        return "{" + ", ".join(pairs) + "}"
    is_word = isinstance(value, str) and re.fullmatch(r"(?!null$)[a-z]\w*", value, re.IGNORECASE)
    return str(value) if is_word else json.dumps(value, ensure_ascii=False)


def _format_block(value: Any, indent: int) -> str:
    """Format a value as indented lines, in YAML's block style."""
    # The large width keeps PyYAML from wrapping long lines.
    text = yaml.safe_dump(value, allow_unicode=True, sort_keys=False, width=2**16)
    return "".join(f"{' ' * indent}{line}\n" for line in text.removesuffix("\n").split("\n"))
