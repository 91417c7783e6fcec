"""`fvep-speller study FILE --subject ID`: one person's sitting, in the application process.

The watchdog (`parent`) starts this process again if it dies. The sitting then goes on from its
journal, as it does on another day.
"""

from dataclasses import replace

from fvep_speller.adapters.stimulus.process import StimulusProcess
from fvep_speller.config.study import load_study
from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.live.opening import open_person, person_of
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.runtime.watchdog.flags import PAUSE, is_flagged
from fvep_speller.session.ports import Ports
from fvep_speller.session.settings import Options
from fvep_speller.session.sitting import Sitting
from fvep_speller.storage.session_files import Defer
from fvep_speller.storage.study_files import Entry, enrol
from fvep_speller.ui.cli.live import run_session


def run(parent: Parent, stimulus: StimulusProcess) -> None:
    arguments = parent.start.arguments
    study = load_study(arguments.config)
    config = study.config_for(arguments.subject)
    enrolment = enrol(study, config.subject, arguments.order)
    plan, journal = enrolment.plan, enrolment.journal
    if not plan.blocks:
        parent.session_is_over = True
        parent.tell(f"{config.subject} has finished this study already.")
        return
    if carried := parent.carried("settings"):
        is_paused = is_flagged(person_of(config), PAUSE)
        options = replace(carried[1], accepted=carried[1].accepted and not is_paused)
    else:
        open_person(config, parent)
        options = Options(accepted=arguments.yes)
    order = ", ".join(study.orders[plan.labels["order"] - 1])
    parent.tell(
        f"{config.subject}, session {plan.labels['session']}, order {plan.labels['order']}: "
        f"{order}. {len(plan.blocks)} of {enrolment.start['blocks']} blocks are left."
    )
    for condition in enrolment.start["again"]:
        parent.tell(f"This is a new session, so {condition} begins again with its calibration.")

    def new_sitting(options: Options, ports: Ports, defer: Defer) -> Sitting:
        def add(entry: Entry) -> None:
            stamped = journal.stamped(entry)
            defer(lambda: journal.write(stamped, lambda x: ports.monitor.note(x, private=True)))

        add(enrolment.start)
        return Sitting(plan, options, enrolment.profiles, add, ports)

    # The first window is that of the first block, but no profile is: each block has its own.
    first = plan.blocks[0].settings.config.model_copy(update={"profile": config.profile_path})
    if not run_session(first, options, None, parent, stimulus, new_session=new_sitting):
        raise SpellerError(
            "The sitting was stopped before its end. The same command goes on where it was."
        )
    parent.tell(f"{config.subject} has finished. The results are in {config.recordings}.")
