"""Every name, flag and key of a release is still there and does the same, seen from outside.

Modules may move, and keys on a page may too.
"""

import functools
import importlib
import inspect
import re
from pathlib import Path

import pytest
import pyxdf
import yaml

import fvep_speller as speller
from fvep_speller.core import button, markers
from tests.released.bystander import Bystander

RELEASES = {name: Path(__file__).with_name(name).absolute() for name in ("1.0", "1.1", "1.2")}
INTERFACES = {x: (RELEASES[x] / "interface.txt").read_text("utf-8").splitlines() for x in RELEASES}
LINES = list(dict.fromkeys(line for lines in INTERFACES.values() for line in lines))
PARADIGMS = {line.split()[2]: line.split()[1] for line in LINES if line.startswith("paradigm")}


def released(kind, lines=LINES):
    found = [line.removeprefix(f"{kind} ") for line in lines if line.startswith(f"{kind} ")]
    assert found
    return found


def test_every_kind_of_line_is_checked_here():
    kinds = {"api", "fvep-speller", "config", "decoder", "paradigm", "task", "layout", "marker"}
    assert {line.split()[0] for line in LINES} == kinds


@pytest.mark.parametrize("name", [line for line in released("api") if " " not in line])
def test_a_call_of_the_python_api_means_what_it_did(name):
    module, _, attribute = f"fvep_speller.{name}".rpartition(".")
    found = getattr(importlib.import_module(module), attribute)
    if name == "SpellerError":
        assert issubclass(found, Exception)
        return
    now = dict(inspect.signature(found).parameters)
    order = list(now)
    for _, place, written in (x.split(" ", 2) for x in released("api") if x.startswith(f"{name} ")):
        argument, _, default = written.partition("=")
        parameter = now.pop(argument)
        if place.isdecimal():
            assert order[int(place)] == argument
            assert parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        else:
            assert (place == "var_keyword") == (parameter.kind is parameter.VAR_KEYWORD)
        assert not default or repr(parameter.default) == default
    assert all(new.default is not new.empty for new in now.values())


def test_every_command_takes_its_flags_with_as_many_values(capsys):
    for line in released("fvep-speller"):
        command, flag, count = re.fullmatch(r"(?:([a-z]+) )?(?:-h )?(\S+) takes (.)", line).groups()
        with pytest.raises(SystemExit, match="0"):
            speller.main([*filter(None, [command]), "--help"])
        usage = " ".join(capsys.readouterr().out.partition("\n\n")[0].split())
        flag, value = ("", flag) if flag[0] != "-" else (flag, r"[A-Z{][^ \]]*")
        forms = {
            "0": r"\[-h]" if flag == "--help" else rf"{flag}]",
            "1": rf"{flag} {value}(?! \[{value} \.)(]| |$)",
            "?": rf"{flag} \[{value}]",
            "+": rf"{flag} {value} \[{value} \.\.\.]",
        }
        assert re.search(forms[count], usage), line


@pytest.mark.parametrize(("release", "profile"), [("1.0", "ica.profile"), ("1.1", "Zoe.profile")])
def test_every_config_key_still_sets_its_value(release, profile):
    folder = RELEASES[release]
    config = speller.load_config(folder / "everything.yaml")
    written = yaml.safe_load((folder / "everything.yaml").read_text("utf-8"))
    read_as = {
        "layout": yaml.load((folder / "layout.yaml").read_text("utf-8"), yaml.BaseLoader),
        "events": {"t1": ("cue/é", "start +1", "stop +5")},
        "eeg.labels": {"2": "O1"},
        "display.colour": "#ffe080",
        "profile": folder / profile,
        "recordings": folder,
    }
    for key in set(released("config", INTERFACES[release])) - {
        "decoder",
        "eeg.board",
        "language_file",
    }:
        value = read_as.get(key, functools.reduce(dict.get, key.split("."), written))
        found = functools.reduce(getattr, key.split("."), config)
        assert found == (tuple(value) if isinstance(value, list) else value), key
    if release != "1.0":
        assert (config.eeg.board.name, config.eeg.board.serial_port) == ("cyton", "COM3")
        assert config.language_file == {
            "letters": "ŵ ŷ",
            "phrases": ["ie", "na"],
            "texts": {"space": "bwlch"},
        }
    assert (config.decoder.settings.error_rate, config.decoder.settings.shortest_s) == (0.001, 0.5)


def test_every_config_key_that_came_with_1_2_sets_its_value():
    folder = RELEASES["1.2"]
    unseen = set(released("config")) - set(released("config", INTERFACES["1.1"]))
    for name in ("everything.yaml", "codes.yaml", "boards.yaml", "study/study.yaml"):
        config, usual = speller.load_config(folder / name), speller.load_config()
        written = yaml.safe_load((folder / name).read_text("utf-8"))
        for key in sorted(unseen):
            *section, last = path = key.split(".")
            if last in (values := written.get(section[0], {}) if section else written):
                found, default = (functools.reduce(getattr, path, x) for x in (config, usual))
                assert found != default or found == values[last] or not values[last], key
                unseen.remove(key)
    assert not unseen


def test_every_decoder_serves_its_paradigms_and_takes_its_settings():
    for paradigm, name in map(str.split, released("paradigm")):
        assert speller.load_config(paradigm=paradigm, decoder=name, layout=[["a", "b"]])
    for name, setting in map(str.split, released("decoder")):
        load = functools.partial(speller.load_config, paradigm=PARADIGMS[name], layout=[["a", "b"]])
        usual = getattr(load(decoder=name).decoder.settings, setting)
        value = {"epochs": 7, "lower_uv": 1.5, "upper_uv": 2.5}.get(setting, usual)
        assert (
            getattr(load(decoder={"name": name, setting: value}).decoder.settings, setting) == value
        )


def test_a_bare_config_is_the_keypad_with_ica_and_every_task_can_be_set():
    config = speller.load_config()
    assert (config.paradigm, config.layout, config.decoder.name) == ("fvep", "keypad", "ica")
    for task in released("task"):
        switch = "saccade" if "saccade" in task else "level"
        config = speller.load_config(paradigm="switch", decoder=switch, protocol={"task": task})
        assert config.protocol.task == task


OPENS = {"digits": "1", "phrases": "phrase1", "sleep": "wake", "wake": "a", "letters": "a"}


@pytest.mark.parametrize(
    "line", released("layout", INTERFACES["1.0"]), ids=lambda x: x.split(":")[0]
)
def test_every_key_is_on_its_page_and_does_what_it_did(line, tmp_path):
    layout, page, *names = line.split(" ")
    config = speller.load_config(layout=layout, recordings=tmp_path)
    start = {"keypad": "111", "grid": "aaa", "letters": "aa a"}[layout]
    opener = {"digits:": "digits", "phrases:": "phrases", "asleep:": "sleep"}.get(page)
    erased = {"B": start[:-1], "backspace": start[:-1], "undo": start[:-1], "delete-word": "aa "}
    leaves = erased | {"E": "", "enter": "", "space": f"{start} "}
    for name in names:
        keyboard = speller.Keyboard(config)
        for key in [*(x.replace(" ", "space") for x in start), *filter(None, [opener])]:
            keyboard.press(key)
        assert name in keyboard.prior
        offer = keyboard.offers.get(name)
        keyboard.press(name)
        typed = f"aa {offer} " if offer else start + name * (len(name) == 1)
        assert keyboard.line == leaves.get(name, typed), name
        assert bool(offer) == name.startswith("word") and OPENS.get(name, "") in {
            *keyboard.prior,
            "",
        }


@pytest.mark.parametrize("release", ["1.1", "1.2"])
def test_every_page_has_its_keys(release):
    for layout, page, *names in map(str.split, released("layout", INTERFACES[release])):
        keyboard = speller.load_config(layout=layout).keyboard
        assert set(names) <= set(keyboard.page(page.removesuffix(":")).names), page


def test_sessions_send_the_markers_under_their_names(tmp_path):
    """Those that need a person or a change of screen are named in the tests that have one."""
    seen = set()
    for number, settings in enumerate(
        [
            {"layout": "letters", "decoder": "sequential", "calibration": "none"},
            {
                "paradigm": "ssvep",
                "code": "jfpm",
                "calibration": "none",
                "protocol": {"task": "rest", "seconds": 1},
            },
            {"paradigm": "switch", "decoder": "saccade"},
            {},
        ]
    ):
        folder = tmp_path / str(number)
        config = speller.load_config(recordings=folder, profile=folder / "none", **settings)
        speller.simulate_session(config, person := Bystander(), 10)
        seen |= {part for text in person.seen for part in text.split("/")[:2]}
    streams, _ = pyxdf.load_xdf(next(folder.glob("*.xdf")))
    seen |= {stream["info"]["name"][0] for stream in streams}
    unseen = set(released("marker", INTERFACES["1.1"])) - seen
    assert unseen == {"select", "switch", "gaze", "line", "refresh"}


def test_every_marker_has_its_name():
    names = {x for module in (markers, button) for x in vars(module).values() if type(x) is str}
    assert set(released("marker")) <= names
