"""The wizard's recommendation of a keyboard, and its page, which runs in a process of its own."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from fvep_speller.config.load import load_config
from fvep_speller.core.placement import Box
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.storage.keyboard_files import PreferencesFile
from fvep_speller.storage.profiles import save_profile
from fvep_speller.ui.wizard.recommendation import SmallKeys, recommend, size_warning
from tests.support.fits import COLUMN, SOUND, fitted
from tests.support.people import configured


@pytest.mark.parametrize(
    ("eyes", "width_cm", "keyboard", "why"),
    [
        (SOUND, 53, "letters", "fastest"),
        (SOUND, 34.5, "large", "too small"),
        (replace(SOUND, reach=Box.between(-25, 25, -6, 14)), 53, "large", "does not reach"),
        (replace(SOUND, reach=Box.between(-25, 25, -14, 6)), 53, "letters", "reaches every key"),
        (replace(SOUND, scatter_deg=(3.0, 0.7)), 53, "large", "not steady"),
        (replace(SOUND, slowness=2.5), 53, "large", "slowly"),
        (replace(COLUMN, slowness=1.0), 53, "large", "does not reach"),
        (replace(COLUMN, slowness=1.0, evidence_s=6.0), 53, "yes-no", "Only 2 targets"),
        (COLUMN, 53, "yes-no", "Only 2 targets"),
    ],
)
def test_the_recommendation_follows_the_eyes_and_the_screen(eyes, width_cm, keyboard, why):
    found = recommend(
        eyes, SmallKeys.of(configured(layout="large", display={"width_cm": width_cm}))
    )
    assert found.keyboard == keyboard and why in found.reason


def test_the_warning_about_small_keys_names_a_distance_that_ends_it():
    def warning(**display):
        return size_warning(configured(layout="letters", display=display))

    assert "1.7°" in warning(width_cm=34.5) and "within 50 cm" in warning(width_cm=34.5)
    assert not warning(width_cm=34.5, distance_cm=50) and not warning()


def exercise(folder):
    from fvep_speller.ui.monitor.qt import application
    from fvep_speller.ui.wizard import window as module
    from tests.support.carer import button, click, fits_a_small_screen, texts

    application()
    (path := Path(folder, "a.yaml")).write_text(
        written := "layout: letters\ndisplay.width_cm: 40\n"
    )
    config = load_config(path)
    config.recordings.mkdir()
    kept = PreferencesFile(config.recordings, config.subject)
    module.PAGES = (module.CalibrationPage, module.FirstWordPage)
    wizard = module.Wizard(path, "machine")
    wizard.resize(*module.SIZE)
    wizard.show()
    page = wizard.shown
    assert "not been tried" in texts() and "too small" in texts()
    assert button("Small keys").isChecked() and fits_a_small_screen(wizard, "eyes-untried")
    trial = load_config(trial_path := page.config_path())
    assert (trial.layout, trial.profile_path) == ("large", config.profile_path)
    assert path.read_text() == written

    save_profile(replace(fitted(COLUMN), verdict="Good response."), config.profile_path)
    page.attempt(lambda: page.conclude(""))
    assert button("(recommended)") is button("Yes / no") and button("Yes / no").isChecked()
    assert "Only 2 targets" in texts() and "only up and down" in texts()
    assert fits_a_small_screen(wizard, "eyes-tried")
    for caption, name in (("Yes / no", "yes-no"), ("Large", "large"), ("Small", "letters")):
        # A change of keyboard in an earlier session must not overrule the carer's choice.
        other = "large" if name == "letters" else "letters"
        kept.save(Preferences(("mine",), keyboard=other, instead_of=name))
        list(click(caption))
        list(click("Next"))
        config = load_config(path)
        assert config.layout == name and not config.keyboard.help_warning
        assert ("yes or under no" in texts()) == (name == "yes-no") and not trial_path.exists()
        list(click("Back"))
        assert button(caption).isChecked()
    assert kept.load() == Preferences(("mine",))
    page.draft.set({"display.distance_cm": 45})
    page.enter()
    assert "try the eyes again" in texts() and not page.isComplete()


def test_a_carer_takes_or_overrules_the_recommendation(screen, home):
    code = f"import sys; from {__name__} import exercise; exercise(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", code, home], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
