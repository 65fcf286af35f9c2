"""A caster on loopback, whose made-up corrections only a simulated receiver will believe."""

import socket
import threading
from contextlib import suppress

from ..navigation._geometry.geodesy import Vector, to_ecef
from ..terminal.rtcm import encode_base_position, encode_frame

_MOUNTPOINT = "DEMO"
_OBSERVATION_TYPES = (1074, 1124)  # GPS and BeiDou
_EMPTY_MSM_BYTES = 22
_PERIOD = 0.5  # s
_POLL = 0.1  # s
_LONGEST_REQUEST = 4096


class Caster:
    """Like a network's, it is silent until it has a GGA. It serves one client at a time."""

    def __init__(self, base: Vector) -> None:
        """The base's latitude, longitude and height."""
        self.silenced = False
        """Set it to stall the stream."""
        self._epoch = encode_base_position(to_ecef(*base)) + b"".join(
            encode_frame((number << 4).to_bytes(2, "big").ljust(_EMPTY_MSM_BYTES, b"\0"))
            for number in _OBSERVATION_TYPES
        )
        self._server = socket.create_server(("127.0.0.1", 0))
        self._server.settimeout(_POLL)
        self.url = f"ntrip://127.0.0.1:{self._server.getsockname()[1]}/{_MOUNTPOINT}"
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="caster", daemon=True)

    def __enter__(self) -> "Caster":
        self._thread.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._stopping.set()
        self._thread.join()
        self._server.close()

    def _run(self) -> None:
        while not self._stopping.is_set():
            with suppress(OSError), self._server.accept()[0] as client:
                client.settimeout(_POLL)
                self._read_until(client, b"\r\n\r\n")
                client.sendall(b"ICY 200 OK\r\n")
                self._read_until(client, b"GGA,")
                while not self._stopping.wait(_PERIOD):
                    if not self.silenced:
                        client.sendall(self._epoch)

    def _read_until(self, client: socket.socket, wanted: bytes) -> None:
        heard = b""
        while wanted not in heard and not self._stopping.is_set():
            with suppress(TimeoutError):
                if not (data := client.recv(_LONGEST_REQUEST)):
                    raise ConnectionResetError
                heard = heard[-len(wanted) :] + data
