"""Whatever the wizard's first page sets up can call for help. It runs in a process of its own."""

import subprocess
import sys
from pathlib import Path


def exercise(folder):
    from fvep_speller.ui.monitor.qt import application
    from fvep_speller.ui.wizard.page import ConfigDraft, WizardState
    from fvep_speller.ui.wizard.person import PersonPage
    from tests.support.carer import texts

    application()

    def answer(choice, existing=None):
        """Return the page's words, and the config if it was accepted."""
        (path := Path(folder, "a.yaml")).unlink(missing_ok=True)
        if existing:
            path.write_text(existing)
        page = PersonPage(WizardState(path, "machine", ConfigDraft(path, "a", "machine")))
        page.show()
        getattr(page, choice).click()
        is_accepted = page.validatePage()
        words = texts()
        page.close()
        return words, page.draft.config if is_accepted else None

    for existing in (None, "layout: grid"):
        for choice in ("to_talk", "to_try"):
            assert not answer(choice, existing)[1].keyboard.help_warning
    words, config = answer("as_before", "decoder: lee2008")
    assert "gets a HELP key" in words and not config.keyboard.help_warning
    assert config.decoder.name == "lee2008"
    words, config = answer("as_before", "layout: letters-1.0")
    assert "no HELP" not in words and config.layout == "letters-1.0"
    for existing in ("layout: grid", "paradigm: ssvep"):
        words, config = answer("as_before", existing)
        assert "add the key `help`" in words and config is None
    pages = "[{name: main, rows: [[food, help]]}, {name: food, rows: [[main, a]]}]"
    words, config = answer("as_before", f"layout: {{pages: {pages}}}")
    assert "from the page 'food'" in words and config


def test_every_choice_gives_a_keyboard_with_help_or_is_refused(screen, home):
    code = f"import sys; from {__name__} import exercise; exercise(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", code, home], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
