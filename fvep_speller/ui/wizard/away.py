"""The wizard's page for a carer who is out of earshot: `alarm.notify` and `alarm.heartbeat`."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from PyQt5.QtWidgets import QLabel, QLineEdit

from fvep_speller.adapters.output.remote import send_beat, send_message
from fvep_speller.config.values import as_address
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.wizard.page import WizardPage, WizardState

NTFY = "https://ntfy.sh"
TEST_MESSAGE = "This is a test of the speller's alarm. Nobody has called."
PHONE = (
    "Install the app ntfy on your phone. Make up an address here, and subscribe in the app to the "
    "part after the last /. It is sent why the alarm sounds, and never the person's words."
)
HEARTBEAT = (
    "A dead computer cannot ring. Make a check at healthchecks.io, with a period and a grace time "
    "of one minute each, and paste its ping address here. It alerts you whenever the person cannot "
    "call, in Standby and after Stop too."
)
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none looks like another, since they are retyped


@dataclass
class _Route:
    """One setting under `alarm`, with its widgets."""

    what: str  # its name in an error
    send: Callable[[str], str]  # sends a test to an address, and returns a warning or ""
    sent: str  # shown if that worked
    address: QLineEdit = field(default_factory=QLineEdit)
    result: QLabel = field(default_factory=theme.paragraph)
    tried: str = ""  # the address to which a test was last sent

    def read(self) -> str:
        try:
            return as_address(self.address.text())
        except ValueError as error:
            raise UsageError(f"The {self.what}'s address will not do: {error}.") from None


class AwayPage(WizardPage):
    """Asks for both addresses, which are optional. A new address must be tried before Next."""

    def __init__(self, state: WizardState) -> None:
        text = "Both are optional, and use the internet. Keep the addresses secret, like passwords."
        super().__init__(state, "When you are out of earshot", text)
        self.routes = {
            "notify": _Route(
                "phone",
                partial(send_message, text=TEST_MESSAGE),
                "The server has taken the message. Make sure that your phone rang, also when it "
                "is locked or set to Do Not Disturb.",
            ),
            "heartbeat": _Route(
                "heartbeat",
                send_beat,
                "The server has taken one beat. No more follow now, so it should alert you in a "
                "few minutes. Make sure that it does.",
            ),
        }
        phone, heartbeat = self.routes.values()
        make_up = self.button("Make up an address", self._make_up)
        for route, title, advice, more, test in (
            (phone, "The alarm on your phone", PHONE, [make_up], "Send a test message"),
            (heartbeat, "A heartbeat", HEARTBEAT, [], "Send a test beat"),
        ):
            heading = theme.label(title)
            heading.setStyleSheet("font-weight: bold")
            self.body.addWidget(heading)
            self.body.addWidget(theme.paragraph(advice, "dim"))
            route.address.setPlaceholderText("https://…")
            route.address.setAccessibleName(title)
            route.address.textChanged.connect(self.slot(route.result.clear))
            button = self.button(test, partial(self._test, route))
            button.setFixedWidth(200)
            self.add_row(route.address, *more, button, wide=route.address)
            route.result.setFixedHeight(44)
            self.body.addWidget(route.result)
        self.body.addStretch()

    def enter(self) -> None:
        for name, route in self.routes.items():
            route.address.setText(getattr(self.draft.config.alarm, name))

    def accept(self) -> None:
        changes, alarm = {}, self.draft.config.alarm
        for name, route in self.routes.items():
            if (address := route.read()) not in ("", route.tried, getattr(alarm, name)):
                raise UsageError(f"Send a test to the {route.what}'s address first, or erase it.")
            changes[f"alarm.{name}"] = address
        if (notify := changes["alarm.notify"]) and notify == changes["alarm.heartbeat"]:
            raise UsageError("The phone and the heartbeat need an address each: change one.")
        self.draft.set(changes)

    def _make_up(self) -> None:
        """Fill in a topic that nobody can guess, since whoever knows it can read and send."""
        if (address := self.routes["notify"].address).text().strip():
            raise UsageError("Erase the phone's address first, if you want a new one.")
        groups = ("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(4))
        address.setText(f"{NTFY}/{'-'.join(groups)}")

    def _test(self, route: _Route) -> None:
        if not (address := route.read()):
            raise UsageError(f"Fill in the {route.what}'s address first.")

        def show(warning: str) -> None:
            route.tried = address
            route.result.setText(
                "" if warning or route.address.text().strip() != address else route.sent
            )
            if warning:
                raise SpellerError(warning)

        route.result.setText("Sending…")
        self.run_task(partial(route.send, address), show)
