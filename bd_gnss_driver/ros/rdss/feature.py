"""BeiDou short messages and RDSS requests.

All of the work is done in one thread of its own, so that no fix waits for the disk. For a
receiver without RDSS, that thread starts only with the first RDSS sentence or service call.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TYPE_CHECKING, Any

from ...protocol import Sentence
from ...protocol.sentences.rdss_bds3 import ICP, PWI, TCI, Bds3FKI
from ...protocol.sentences.rdss_messages import FKI, HZR, TXR
from ...protocol.sentences.rdss_positions import DWR, WAA, TerminalZDA
from ...protocol.sentences.rdss_subordinates import XSD, XST
from ...protocol.sentences.rdss_terminal import BSI, ICI, ICZ
from ...terminal.rdss.model import Inhibit, State
from ...transport.writer import NotWritten
from ..feature import ERROR, Health
from ..host import Host
from ..message_types import message_class
from .desk import Desk
from .names import SERVICES
from .parameters import PARAMETERS, update_settings

if TYPE_CHECKING:
    from .session import Session

MOST_WAITING_RECORDS = 10_000

Task = Callable[["Session"], None]

_LONGEST_DRAIN = 10.0  # s


class Rdss(Desk):
    parameters = PARAMETERS
    record_types = (
        *(TXR, TCI, XST, FKI, Bds3FKI, HZR),
        *(ICI, ICP, ICZ, BSI, PWI),
        *(DWR, WAA, XSD, TerminalZDA),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._dropped = 0
        self._logged_losses: list[str] = []
        self._closed = False
        self._starting = threading.Lock()
        self._thread = threading.Thread(target=self._work, name="rdss", daemon=True)
        for name, kind in SERVICES.items():
            cls = message_class(f"bd_gnss_driver/srv/{kind}")
            driver.create_service(cls, f"rdss/{name}", self._handler(name))

    def _work(self) -> None:
        from .session import Session

        Session(self).run()

    def post(self, task: Task) -> bool:
        with self._starting:
            if not self._closed:
                if self._thread.ident is None:
                    self._thread.start()
                self.tasks.put(task)
            return not self._closed

    def _post_if_running(self, task: Task) -> None:
        if self._thread.ident is not None:
            self.post(task)

    def _handler(self, name: str) -> Callable[[Any, Any], Any]:
        async def handle(request: Any, response: Any) -> Any:
            answered: Future[None] = Future()
            if self.post(lambda session: session.serve(name, request, response, answered)):
                await self.driver.result_of(answered)
            else:
                response.detail = "the node is not active"
                if hasattr(response, "state"):
                    response.state = int(State.FAILED)
            return response

        return handle

    def submit_raw(self, frame: bytes, timeout: float) -> Future[None]:
        """Writes the user's own sentence in the card's next slot. It fails with NotWritten if
        that does not come within `timeout` seconds, and can be cancelled until then."""
        written: Future[None] = Future()
        if not self.post(lambda session: session.submit_raw(frame, timeout, written)):
            written.set_exception(NotWritten("the node is not active"))
        return written

    def activate(self) -> None:
        if self.settings.can_transmit or self._thread.ident is not None:
            self.post(lambda session: session.on_activate())
            return
        status = self.outlets["status"]
        self.driver.converter.header(status.message, self.driver.now_ns())
        status.message.inhibit, status.message.detail = int(Inhibit.NO_RDSS), Inhibit.NO_RDSS.advice
        status.publish()

    def deactivate(self) -> None:
        with self.publishing:
            self._post_if_running(lambda _session: None)

    def drain(self) -> None:
        if self._thread.is_alive():
            done = threading.Event()
            # The session publishes between two batches of tasks, hence the second task.
            self.post(lambda _session: self._post_if_running(lambda _session: done.set()))
            done.wait(_LONGEST_DRAIN)

    def close(self) -> None:
        with self._starting:
            self._closed = True
        if self._thread.ident is not None:
            self.tasks.put(None)
            self._thread.join()
            self.tick()

    def tick(self) -> None:
        losses = self._losses_in_words()
        for loss in losses:
            if loss not in self._logged_losses:
                self.driver.log.error(f"Short messages: {loss}.")
        self._logged_losses = losses

    def _losses_in_words(self) -> list[str]:
        counts = {"sentences came faster than the disk took them, and are lost": self._dropped}
        return [f"{count} {what}" for what, count in (counts | self.losses).items() if count]

    def on_parameters(self, changed: set[str]) -> None:
        update_settings(self.settings, self.driver.parameters)
        self._post_if_running(lambda _session: None)

    def health(self) -> list[Health]:
        if self._thread.ident is not None and not self._thread.is_alive():
            return [Health("short messages", ERROR, "the thread has died; restart the node", {})]
        if losses := self._losses_in_words():
            # A loss stays on show, but must not hide a problem that can still be mended.
            return [
                row._replace(
                    level=ERROR, message="; ".join([row.message, *losses] if row.level else losses)
                )
                for row in self.report
            ]
        return self.report

    def on_connect(self) -> None:
        self._post_if_running(lambda session: session.on_link(connected=True))

    def on_disconnect(self) -> None:
        self._post_if_running(lambda session: session.on_link(connected=False))

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        if self.tasks.qsize() < MOST_WAITING_RECORDS:
            self.post(lambda session: session.on_record(record, stamp_ns))
        else:
            self._dropped += 1


FEATURE = Rdss
