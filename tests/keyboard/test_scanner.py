import numpy as np
import pytest

from fvep_speller.core.targets import ASLEEP
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.keyboard.scanner import MOVE, TAKE, Scanner
from fvep_speller.session.tasks.stack import TRAININGS
from tests.session.test_tasks import context_of
from tests.support.people import configured

LETTERS = configured(layout="letters").keyboard


def test_every_key_of_every_page_is_reached_even_after_stray_commands():
    rng = np.random.default_rng(0)
    for page in LETTERS.pages:
        scanner = Scanner(page)
        for key in page.names:
            for name in rng.choice([TAKE, MOVE], 2):
                assert scanner.select(name, 0) is None
            chosen = (scanner.select(scanner.toward(key), 0) for _ in range(40))
            assert next(filter(None, chosen)) == key


@pytest.mark.parametrize("name", [TAKE, MOVE])
def test_a_stuck_switch_types_nothing(name):
    scanner = Scanner(LETTERS.home)
    assert not any(scanner.select(name, i) for i in range(100))


def test_a_row_closes_by_itself_and_chance_rarely_wakes():
    scanner = Scanner(LETTERS.home)
    assert not any([scanner.select(TAKE, 0), scanner.select(MOVE, 1), scanner.select(TAKE, 60)])
    asleep, hours = Scanner(LETTERS.page(ASLEEP)), 40
    commands = np.random.default_rng(0).choice([TAKE, MOVE], 1200 * hours)
    chosen = [asleep.select(name, 3 * i) for i, name in enumerate(commands)]
    assert chosen.count("wake") <= hours / 2 and chosen.count("help") <= hours / 2


@pytest.mark.parametrize("task", ["roll", "switch-selection"])
def test_following_the_cues_masters_each_training_task(task):
    config = configured(paradigm="switch", protocol={"task": task, "seconds": 60})
    training, cue, now_s = TRAININGS[task](context_of(config)), "", 0.0
    while not training.outcome(now_s):
        lit = training.scene(now_s := now_s + 0.5).flicker
        cue = "".join(training.gauge(None).markers).removeprefix("cue/") or cue
        if lit:
            training.select(Selected(now_s, cue), now_s)
    assert training.right == training.tried > 10 and (task != "roll" or training.reached == 6)
