"""A person with a switch, in a simulated session."""

from fvep_speller.core.messages import Report


def press(run):
    run.session.ask(Report("switch"))
    run.step()


def scan_to(run, key, reaction_s=0.4):
    """Presses whenever the key is highlighted, until it is typed. Returns how often."""
    before = len(run.selected)
    for presses in range(1, 5):
        run.run(60, lambda: key in run.display.scene.highlight)
        run.run(reaction_s)
        press(run)
        run.run(0.1)
        if len(run.selected) > before:
            return presses
    raise AssertionError(f"{key} was not typed")
