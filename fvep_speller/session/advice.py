"""The one sentence that tells a carer what to do."""

from collections.abc import Sequence

from fvep_speller.preprocessing import quality
from fvep_speller.preprocessing.channels import essential, listed
from fvep_speller.session.alarm import HELP, Outage
from fvep_speller.session.states import State
from fvep_speller.session.tasks.stack import Agenda

NOTHING = "Nothing to do"  # begins the advice when all is well
_BY_STATE = {
    State.WARNING: "Read the warning, then press Start.",
    State.ACCEPTED: "The flicker is about to begin, and Esc stops it.",
    State.FAILED: "The calibration failed: make the electrodes green, then press Start.",
    State.PAUSED: "The person cannot type: press Start to go on, or Standby for a longer break.",
    State.STANDBY: "Press Start to go on.",
    State.RESULT: f"{NOTHING}: it goes on in a moment.",
    State.FINISHED: f"{NOTHING}: it is finished.",
}


def advice_for(state: State, trouble: Outage | None, alarm: str, agenda: Agenda) -> str:
    """Empty while the person types, when only an electrode may need care."""
    if alarm:
        called = "has called for help" if alarm == HELP else "could not type"
        return f"The person {called}: see to them, then click the red bar."
    if state is State.WAITING:
        return trouble.text if trouble and trouble.text else f"{NOTHING}: it is getting ready."
    if state is not State.RUNNING:
        return _BY_STATE.get(state, "")
    if agenda.collecting:
        return "Ask the person to look where the screen says, and keep the room calm."
    return f"{NOTHING}: the keyboard is asleep." * agenda.writing.keyboard.asleep


def electrode_advice(ch_names: Sequence[str], contacts: Sequence[quality.Contact]) -> str:
    """Empty if all are good. Those at the back of the head come first, since they matter most."""
    poor = [
        i for i, contact in enumerate(contacts) if contact.state is not quality.ContactState.GOOD
    ]
    worst = (poor and sorted({*poor} & {*essential(ch_names, visual=True)})) or poor
    names = listed([ch_names[i] for i in worst if i < len(ch_names)], 4)
    return f"Poor contact at {names}: reseat and add gel, and check the lead." if names else ""
