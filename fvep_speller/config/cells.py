"""What each cell of a written layout means. An invalid one raises ValueError with advice.

A layout file holds `pages`, a list of up to 50. The first is home, and every other needs a key that
opens it and a way back. A page has 2 to 100 keys, in 400 cells at most, and these fields:

    name        Any but `asleep`, which is the page that a `sleep` key opens.
    rows        Lists of cells, from the top.
    order       Optional: names of keys, which are numbered first. The others follow in reading
                order. A key's number gives it its code or frequency.
    once        Optional: with `true`, the keyboard turns back after one typed character.

A cell that is plain text is:

    _                       A gap.
    space, backspace, delete-word, undo, enter, help, sleep
                            That key. `help` is never added, since one more key can change the
                            flicker of the others.
    B, E                    Erase and Enter, unless other keys are capitals too.
    word1, word2, ...       A predicted word.
    phrase1, phrase2, ...   That entry of the config's `phrases`, or a gap if there is none.
    A page's name           A key that opens it.
    A mapping's name        The key that a mapping defines elsewhere in the layout.
    Anything else           A key that types it. So a bare `shift` types that word.

A cell that is a mapping has one verb:

    {types: TEXT}           Types exactly that.
    {adds: WORDS}           Adds whole words, with automatic spaces.
    {says: TEXT}            Says it at once, and leaves the line alone. With `urgent: true` it also
                            calls a carer; without `urgent`, the language's list decides.
    {opens: PAGE}           Opens it. With `begins: WORDS`, those go before the phrase that is
                            chosen there.
    {sends: ctrl+f}         Sends a shortcut to another program; `core/shortcuts.py` has the keys.
    {does: COMMAND}         One of the commands below.

Beside its verb it may have a `label`, a `name` for its markers, and `wide`, from 1 to 9 columns.
`{key: word1, wide: 2}` widens a plain cell. `picture`, and `sound` beside `adds`, refer to the
media of an imported board, and `boards.py` writes them. A label of up to four characters goes in
the flickering square. A longer one goes above it, shrinks to fit, and is cut at 48.

A key without a `name` is named by its command, label or text, or as `send-ctrl+f`. A name stands
for one key in the whole layout, and is on a page once at most. `none` and `flash` are reserved, and
so is `wake` in a layout with `sleep`.

The commands of `does` are `space` to `sleep` above, any effect in `session.effects.EFFECTS` that
is no built-in action, and:

    shift                           One capital, then capitals lock, then off.
    hush                            Stop the voice.
    clear                           Erase the line.
    private                         Neither save nor learn this line.
    forget                          Erase the last word, and stop offering it.
    save, remove                    Save the line as a phrase; remove the saved one chosen next.
    saved1, earlier1, said1, ...    Say a saved phrase, an earlier line, or a phrase said lately.
    pick1, pick2, ...               Show a word of the text, and replace it.
    delete, insert                  Delete the word picked next, or write before it.
    scroll-back, scroll-on          Show earlier or later words or documents.
    read                            Read the text aloud.
    document1, document2, ...       Open a document.
    new-document, talk-or-write     Begin one; change between it and the conversation.
    longer-dwell, shorter-dwell, brighter, dimmer, louder, softer
                                    Change that setting by a step.
    reset                           Go back to the config's dwell, brightness and volume.
    check                           Ask for a check, which is a short recalibration.
    use-letters, use-large, use-yes-no
                                    Change to that keyboard.
    language                        Change to the other language, or a gap if there is none.
    room1, room2, ...               That entry of `room.keys`, or a gap if there is none.
    room1-yes, ...                  The same without asking first, as on the page that confirms it.
"""

import re
from typing import Any

from fvep_speller.config.added_pages import Additions
from fvep_speller.config.values import one_line
from fvep_speller.core import markers
from fvep_speller.core.shortcuts import as_shortcut
from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.layout import (
    BACK,
    CONFIRM,
    EARLIER,
    LARGE,
    LETTERS,
    NEW,
    SAID,
    SAVED,
    YES_NO,
    Action,
)
from fvep_speller.session.effects import EFFECTS

_VERBS = {
    "types": Action.TYPE, "adds": Action.ADD, "says": Action.SAY, "opens": Action.OPEN,
    "sends": Action.SEND,
}  # fmt: skip
_WITH_ANY = {"name", "label", "picture"}  # the fields that a key may have beside its verb
_WITH = {"says": "urgent", "opens": "begins", "adds": "sound"}  # and one more for these verbs
Meaning = tuple[Action | str, str, str, str]  # a key's action, text, label and caption
# Keys whose name alone gives their meaning.
SPECIAL: dict[str, Meaning] = {
    "space": (Action.TYPE, " ", "␣", "space"),
    ".": (Action.TYPE, ".", ".", "full stop"),
    ",": (Action.TYPE, ",", ",", "comma"),
    "'": (Action.TYPE, "'", "'", ""),
    "backspace": (Action.ERASE, "", "⌫", "erase"),
    "delete-word": (Action.ERASE_WORD, "", "⌫⌫", "erase word"),
    "undo": (Action.UNDO, "", "↶", "undo"),
    "enter": (Action.ENTER, "", "↵", "enter"),
    "help": (Action.HELP, "", "HELP", "alarm"),
    "sleep": (Action.OPEN, ASLEEP, "☾", "sleep"),
}
# These are asked for with `does`, since a layout may have keys of such names that type them.
_COMMANDS: dict[str, Meaning] = {
    "shift": (Action.SHIFT, "", "⇧", "shift"),
    "hush": (Action.HUSH, "", "■", "stop voice"),
    "private": (Action.PRIVATE, "", "", "private line"),
    "save": (Action.SAVE, "", "", "save as phrase"),
    "remove": (Action.REMOVE, "", "✕", "remove one"),
    "forget": (Action.FORGET, "", "", "forget word"),
    "check": (Action.CHECK, "", "", "check"),
    "longer-dwell": (Action.ADJUST, "dwell+", "+", "longer dwell"),
    "shorter-dwell": (Action.ADJUST, "dwell-", "–", "shorter dwell"),
    "brighter": (Action.ADJUST, "brightness+", "+", "brighter"),
    "dimmer": (Action.ADJUST, "brightness-", "–", "dimmer"),
    "louder": (Action.ADJUST, "volume+", "+", "louder"),
    "softer": (Action.ADJUST, "volume-", "–", "softer"),
    "reset": (Action.ADJUST, "", "↺", "reset"),
    "use-letters": (Action.USE, LETTERS, "", "small keys"),
    "use-large": (Action.USE, LARGE, "", "large keys"),
    "use-yes-no": (Action.USE, YES_NO, "", "yes / no"),
    "clear": (Action.CLEAR, "", "", "clear line"),
    "delete": (Action.DELETE, "", "✕", "delete one"),
    "insert": (Action.INSERT, "", "+", "insert before"),
    "scroll-back": (Action.SCROLL, BACK, "▲", "earlier"),
    "scroll-on": (Action.SCROLL, "", "▼", "later"),
    "read": (Action.READ, "", "", "read aloud"),
    "new-document": (Action.WRITE, NEW, "", "new document"),
    "talk-or-write": (Action.WRITE, "", "⇄", "talk / write"),
}
# Keys that are numbered, as in saved1, and whose text changes.
_NUMBERED = {
    SAVED: Action.RECALL, EARLIER: Action.RECALL, SAID: Action.RECALL, "pick": Action.PICK,
    "document": Action.DOCUMENT,
}  # fmt: skip
# On a keypad, B is Backspace and E is Enter.
KEYPAD = {"B": (Action.ERASE, "", "B", "erase"), "E": (Action.ENTER, "", "E", "enter")}


def split_width(cell: str | dict[str, Any]) -> tuple[Any, int]:
    """Return a cell without its `wide` field, and its width in columns."""
    if isinstance(cell, str) or not {"wide", "key"} & set(cell):
        return cell, 1
    if "key" in cell and set(cell) != {"key", "wide"}:
        raise ValueError("`key` goes with `wide` and nothing else, as in {key: word1, wide: 2}")
    if not re.fullmatch("[1-9]", str(cell["wide"])):
        raise ValueError("`wide` should be a number of columns from 1 to 9")
    rest = {field: value for field, value in cell.items() if field != "wide"}
    return one_line(rest["key"], "a key") if set(rest) == {"key"} else rest, int(cell["wide"])


def meaning_of(cell: dict[str, Any], added: Additions) -> Meaning | None:
    """Return the meaning of a key that is written as a mapping; None if the config lacks it."""
    if "does" in cell:
        meaning = _command(cell, added)
        if meaning and "label" in cell:
            return (*meaning[:2], one_line(cell["label"], "a label"), "")
        return meaning
    does = [verb for verb in _VERBS if verb in cell]
    if "urgent" in cell and "says" not in cell:
        raise ValueError("`urgent` goes with `says`, as in {says: I am choking, urgent: true}")
    if len(does) != 1 or not set(cell) <= {*_WITH_ANY, *does, _WITH.get(does[0])}:
        raise ValueError(
            f"the key with {', '.join(cell) or 'nothing'} needs one of {', '.join(_VERBS)} or "
            "does, and may have a name and a label"
        )
    text = one_line(cell[does[0]], f"what a key {does[0]}")
    label = one_line(cell.get("label", text.strip() or "␣"), "a label")
    return _VERBS[does[0]], as_shortcut(text) if "sends" in does else text, label, ""


def _command(cell: dict[str, Any], added: Additions) -> Meaning | None:
    """Return the meaning of a key that is written with `does`."""
    command = one_line(cell["does"], "what a key does")
    numbered = re.fullmatch(rf"({'|'.join(_NUMBERED)}|room)\d+(-yes)?", command)
    # An effect is a function that a key runs outside the keyboard. One that is no built-in action
    # is captioned with its name.
    known: dict[str, Meaning | None] = {**_COMMANDS}
    known |= {x: (x, "", "", x) for x in EFFECTS if not isinstance(x, Action)}
    other = added.other_language
    known["language"] = (Action.LANGUAGE, "", "", other) if other else None
    if not set(cell) <= {"does", *_WITH_ANY} or not (numbered or command in SPECIAL | known):
        allowed = ", ".join([*known, *(f"{x}1" for x in (*_NUMBERED, "room"))])
        raise ValueError(f"`does` may go with a `name`, and is one of {allowed} and so on")
    if not numbered:
        return (SPECIAL | known)[command]
    if numbered[1] in _NUMBERED:
        return _NUMBERED[numbered[1]], numbered[1], "", ""
    if (name := command.removesuffix("-yes")) not in added.room:
        return None
    label, is_confirmed = added.room[name]
    if is_confirmed and name == command:
        return Action.OPEN, CONFIRM + name.removeprefix("room"), label, ""
    return Action.ROOM, name, label, ""


def name_of(cell: str | dict[str, Any]) -> str:
    """Return the name of a cell's key, which must not be one that the markers reserve."""
    if isinstance(cell, dict):
        given = {"name": f"send-{cell['sends']}"} | cell if "sends" in cell else cell
        cell = next(given[field] for field in ("name", "does", "label", *_VERBS) if field in given)
    if cell in (markers.NO_KEY, markers.FLASH):
        raise ValueError(f"{cell!r} cannot be a key's name; choose another")
    return one_line(cell, "a key's name")
