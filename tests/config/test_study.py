from collections import Counter
from itertools import pairwise

import pytest

from fvep_speller.config.study import load_study
from fvep_speller.config.template import example
from fvep_speller.core.errors import UsageError
from fvep_speller.session.study import balanced_orders
from tests.support.studies import study_file


@pytest.mark.parametrize("count", range(1, 8))
def test_the_latin_square_balances_positions_and_neighbours(count):
    rows = balanced_orders(count)
    assert all(sorted(row) == list(range(count)) for row in rows)
    places = Counter(pair for row in rows for pair in enumerate(row))
    assert len(places) == count**2 and len(set(places.values())) == 1
    neighbours = Counter(pair for row in rows for pair in pairwise(row))
    assert len(neighbours) == count * (count - 1) and len(set(neighbours.values())) <= 1


def test_the_example_has_a_practice_and_then_each_conditions_blocks():
    study = load_study(example("study"))
    blocks = study.blocks_for("s01", study.orders[1])
    assert [(x.position, x.condition, x.name) for x in blocks[:7]] == [
        (0, "practice", "calibration"),
        (0, "practice", "copy"),
        *((1, "gold", x) for x in ("calibration", "copy", "keys", "rest", "ratings")),
    ]
    titles = {x.condition: x.settings.condition.paradigm.title for x in blocks if x.position}
    assert titles == {"gold": "Gold codes", "burst": "bursts", "random": "random flashes"}
    assert [x.settings.protocol.calibration_keys for x in blocks[:3]] == [6, 6, 12]
    assert len({x.settings.profile for x in blocks}) == 4 and len(blocks[6].scales) == 8


def test_a_seed_belongs_to_the_person_and_the_block_and_not_to_the_order():
    study = load_study(example("study"))

    def seeds(subject, row):
        blocks = study.blocks_for(subject, study.orders[row])
        return {(x.condition, x.name): x.settings.seed for x in blocks}

    assert seeds("a", 0) == seeds("a", 3)
    assert len({*seeds("a", 0).values(), *seeds("b", 0).values()}) == 2 * len(seeds("a", 0))


def test_conditions_overlay_the_files_settings_and_may_be_empty(tmp_path):
    (path := tmp_path / "s.yaml").write_text(
        "decoder: {name: sequential, shortest_s: 0.4}\n"
        "display: {key_deg: 2}\n"
        "study:\n  conditions:\n    Usual:\n    dim: {display.brightness: '0,5'}\n"
        "    bold: {decoder: {error_rate: 0.1}}\n    ica: {decoder: ica}\n"
    )
    study = load_study(path)
    configs = {x.condition: x.settings.config for x in study.blocks_for("s", study.orders[0])}
    assert study.conditions == ["usual", "dim", "bold", "ica"]
    assert (configs["dim"].display.brightness, configs["dim"].display.key_deg) == (0.5, 2)
    assert configs["bold"].condition.decoder.given == {"shortest_s": 0.4, "error_rate": 0.1}
    assert configs["ica"].condition.decoder.given == {}
    assert configs["usual"].protocol.calibration_keys == 24


def test_large_targets_can_be_a_condition_beside_a_fixed_calibration(tmp_path):
    study = {"conditions": {"a": {}, "big": {"layout": "large"}}, "tasks": ["rest"]}
    blocks = load_study(study_file(tmp_path, study)).blocks_for("s", ["a", "big"])
    assert {x.condition: x.settings.protocol.calibration_keys for x in blocks} == {
        "a": 5,
        "big": None,
    }


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"conditions": {}}, "no `study` section with `conditions`"),
        ({"conditions": {"a": {"code": "burst"}}}, r"line 18 in the condition a: code cannot"),
        ({"conditions": {"a": {"paradim": "cvep"}}}, "did you mean paradigm"),
        ({"conditions": {"a": {"eeg": {"stream": "x"}}}}, "eeg.stream holds for a whole sitting"),
        ({"conditions": {"a-1": {}, "a_1": {}}}, "must differ in a letter"),
        ({"conditions": {"../a": {}}}, "a name has up to 32"),
        ({"tasks": [{"task": "copy", "text": "x"}]}, r"line [2-9]\d.*no key for 'x'"),
        ({"conditions": {"practice": {}}}, "the name practice is kept"),
        ({"tasks": [{"text": "1"}]}, "ends by itself"),
        ({"tasks": [{"task": "rest", "name": "calibration"}]}, "must differ"),
        ({"ratings": ["joy"]}, "without a `question`: comfort, nasa-tlx"),
        ({"instructions": "word " * 200}, "room for 600"),
    ],
)
def test_a_mistake_is_named_before_anybody_sits_down(tmp_path, study, message):
    with pytest.raises(UsageError, match=message):
        load_study(study_file(tmp_path, study))
