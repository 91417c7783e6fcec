"""A new paradigm, selection scheme or effect takes one class or function, and a line in a table.

Each toy here runs through a whole simulated session. Nothing else in the product knows of it.
"""

import ast
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

import fvep_speller
from fvep_speller.core.targets import Target, TargetPage, Targets
from fvep_speller.keyboard.core import SCHEMES
from fvep_speller.keyboard.selection import SelectionScheme
from fvep_speller.paradigms.base import Paradigm
from fvep_speller.paradigms.codes import Cycle
from fvep_speller.paradigms.fvep import FlashVep
from fvep_speller.paradigms.switch import SACCADE_STUDIES
from fvep_speller.paradigms.table import PARADIGMS
from fvep_speller.session.effects import EFFECTS, Effect
from fvep_speller.session.states import State
from tests.support.people import profile_of

PACKAGE = Path(fvep_speller.__file__).parent


class WhiteNoise(Paradigm):
    """Each target shows random bits, at 20 a second."""

    name, default_decoder = "noise", "sequential"

    def start(self, names, refresh_hz, rng):
        return Cycle(rng.random((len(names), 1200)) < 0.5, refresh_hz / 20)


class Halves(SelectionScheme):
    """Two targets, each of which holds half of the keys that are left."""

    @classmethod
    def shown(cls, layout):
        pair = (Target("first", is_blank=True), Target("second", column=1, is_blank=True))
        return Targets(tuple(TargetPage(page.name, (1, 2), pair) for page in layout.pages))

    def turn_to(self, page):
        self.page, self._left = page, page.names

    @property
    def _groups(self):
        middle = len(self._left) // 2
        return {"first": self._left[:middle], "second": self._left[middle:]}

    def select(self, target, now_s, likelihoods=()):
        self._left = self._groups[target]
        if len(self._left) > 1:
            return None
        key, self._left = self._left[0], self.page.names
        return key

    def toward(self, key):
        return "first" if key in self._groups["first"] else "second"

    def markers(self, target):
        return (f"switch/{target}",)

    def decorate(self, scene):
        return replace(scene, words={name: " ".join(x) for name, x in self._groups.items()})


def test_a_toy_paradigm_calibrates_and_types(harness, monkeypatch):
    monkeypatch.setitem(PARADIGMS, "noise", WhiteNoise)
    run = harness(calibrated=False, paradigm="noise", decoder=None)
    run.run(200, lambda: run.state is State.RUNNING and run.session.tasks.is_typing)
    run.type("42E")
    assert run.output.lines == ["42"] and run.profile_on_disk().paradigm == "noise"


def test_a_toy_scheme_types_each_key_in_several_looks(harness, monkeypatch):
    profile = profile_of()
    monkeypatch.setitem(SCHEMES, "halves", Halves)
    monkeypatch.setattr(FlashVep, "scheme", "halves")
    run = harness(calibrated=profile, layout=[["a", "b", "c", "enter"]])
    assert run.display.scene.words == {"first": "a b", "second": "c enter"}
    run.type("cb<enter>", 90)
    flickered = {text.partition("/")[2] for _, text in run.shown if text.startswith("onset")}
    assert run.output.lines == ["cb"] and flickered == {"first", "second"}


def test_a_toy_effect_is_carried_out_by_a_costly_key(harness, monkeypatch):
    def ring(result, controls):
        controls.ports.monitor.note(f"The {result.key.name} rings.")

    monkeypatch.setitem(EFFECTS, "ring", Effect(ring))
    run = harness(layout=[["a", "b", {"does": "ring", "name": "doorbell"}]])
    run.type("a<doorbell>")
    assert run.notes.count("The doorbell rings.") == 1 and run.keyboard.line == "a"
    costly = [target.is_costly for target in run.config.condition.targets.home.targets]
    assert costly == [False, False, True]


def parsed():
    return {path: ast.parse(path.read_text("utf-8")) for path in sorted(PACKAGE.rglob("*.py"))}


def test_only_the_paradigms_ask_which_one_is_in_use():
    def names_one(node):
        names = [*PARADIGMS, *SCHEMES, *SACCADE_STUDIES]
        return any(getattr(x, "value", None) in names for x in ast.walk(node))

    asking = [
        f"{path.relative_to(PACKAGE)}:{node.lineno}"
        for path, tree in parsed().items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare) and names_one(node) and path.parent.name != "paradigms"
    ]
    assert asking == []


def test_every_public_class_has_a_docstring_and_a_name_of_its_own():
    nodes = [node for tree in parsed().values() for node in tree.body]
    classes = [x for x in nodes if isinstance(x, ast.ClassDef) and not x.name.startswith("_")]
    assert [x.name for x in classes if not ast.get_docstring(x)] == []
    assert [name for name, count in Counter(x.name for x in classes).items() if count > 1] == []


@pytest.mark.parametrize("package", sorted(x.parent.name for x in PACKAGE.glob("*/__init__.py")))
def test_each_package_says_what_it_is_for_and_has_its_tests(package):
    assert ast.get_docstring(ast.parse((PACKAGE / package / "__init__.py").read_text("utf-8")))
    assert any((Path(__file__).parent / package).rglob("test_*.py"))


def test_there_are_at_most_twelve_packages():
    assert len(list(PACKAGE.glob("*/__init__.py"))) <= 12


def test_no_child_process_opens_a_console_on_windows():
    calls = [
        (path.name, {keyword.arg for keyword in node.keywords})
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) in ("subprocess.run", "subprocess.Popen")
    ]
    assert len(calls) > 9 and [name for name, given in calls if "creationflags" not in given] == []
