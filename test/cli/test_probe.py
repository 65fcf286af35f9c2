import builtins
import gzip
import os
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml
from pyubx2 import POLL, UBXMessage

from bd_gnss_driver.cli.commands.probe import describe_devices
from bd_gnss_driver.cli.main import main
from bd_gnss_driver.simulator.catalogue import create_device
from bd_gnss_driver.simulator.device import Behaviour
from bd_gnss_driver.simulator.runner import Runner
from bd_gnss_driver.terminal.identify import Identifier
from bd_gnss_driver.transport.pseudo_terminal import PseudoTerminal
from support.ins_logs import simulated
from support.lines import gga, hdt, nmea
from support.terminal import Terminal
from support.waiting import PATIENCE, wait_until


class Ear(Behaviour):
    heard = b""

    def receive(self, data, now):
        self.heard += data
        return b""


def probed(capsys, profile, *flags, **options):
    device = create_device(profile, {"rate": "10", **options}, time.time() // 1)
    # Not 38400: a new pseudo-terminal starts at that, and would pass the first epoch unharmed.
    device.baud = 57600
    device.every["GSV"] = 2
    device.behaviours.append(ear := Ear())
    line = PseudoTerminal()
    line.open()
    with Runner(device, line):
        assert main(["probe", line.name, "--duration", "1.5", *flags]) == 0
    line.close()
    said = capsys.readouterr().out
    parameters = yaml.safe_load(said)["/**"]["ros__parameters"]
    assert parameters.pop("port") == line.name
    return said, parameters, ear.heard


def test_it_finds_all_by_listening(capsys):
    said, parameters, heard = probed(capsys, "casic")
    assert parameters == {"baud": 57600, "receiver": "casic", "time_source": "measured"}
    assert "Epochs: 10 Hz" in said
    rates = {row.split()[1]: float(row.split()[2]) for row in said.splitlines() if "#   " in row}
    assert (rates["GGA"], rates["GSV"]) == (10, pytest.approx(5, abs=1.1))
    assert heard == b""


def test_queries_only_when_asked(capsys):
    _, parameters, heard = probed(capsys, "mtk", "--query")
    assert parameters["receiver"] == "mtk"
    harmless = nmea("PCAS06,0", "PMTK605", "CCICA,0,00", "CCICR,0,00", "PQTMVERNO")
    harmless += b"VERSIONA\r\nLOG VERSIONA ONCE\r\n$cmd,get,com*ff\r\nLOG VERSION\r\n"
    harmless += b"getPVTMode\r\n"
    harmless += UBXMessage("MON", "MON-VER", POLL).serialize()
    assert set(filter(None, heard.splitlines())) == set(harmless.splitlines())


@pytest.mark.parametrize("maker", ["bynav", "ublox", "septentrio"])
def test_a_query_tells_a_maker_that_sends_only_standard_sentences(capsys, maker):
    profile = {"ublox": "ublox_m8"}.get(maker, maker)
    assert probed(capsys, profile, "--query", sentences="GGA")[1]["receiver"] == maker


@pytest.mark.parametrize(
    ("profile", "file", "has_heading"),
    [
        ("chc", "chc_cgi.yaml", True),
        ("septentrio", "septentrio.yaml", True),
        ("ublox", "ublox_f9p.yaml", False),
        ("ublox_heading", "ublox_heading.yaml", True),
    ],
)
def test_it_names_the_shipped_file_and_expects_a_heading_that_it_saw(
    tmp_path, capsys, profile, file, has_heading
):
    (tmp_path / "log").write_bytes(simulated(profile, 4, rate=5))
    assert main(["probe", str(tmp_path / "log")]) == 0
    said = capsys.readouterr().out
    parameters = yaml.safe_load(said)["/**"]["ros__parameters"]
    assert file in said and "Epochs: 5 Hz" in said
    assert parameters["receiver"] == profile.partition("_")[0]
    assert parameters.get("diagnostics.expect_heading", False) is has_heading


@pytest.mark.parametrize("profile", ["casic", "techtotop", "unicore", "novatel", "bynav"])
def test_dialects_that_show_in_the_output(profile):
    identifier = Identifier()
    for line in create_device(profile, {}, 1.8e9).poll(0).splitlines():
        identifier.feed(line)
    assert identifier.clue.dialect == profile


def test_a_silent_or_absent_port_says_what_to_do(tmp_path, capsys):
    terminal = Terminal(tmp_path / "port").plug()
    assert main(["probe", str(terminal.path), "--baud", "9600", "--duration", "0.1"]) == 1
    assert "--query" in capsys.readouterr().err
    terminal.unplug()
    assert main(["probe", str(terminal.path)]) == 1
    assert "does not exist" in capsys.readouterr().err


def test_a_wrong_baud_rate_is_named(capsys):
    device = create_device("generic", {"rate": "10"}, time.time() // 1)
    # Not 38400, at which a new pseudo-terminal starts.
    device.baud = 57600
    line = PseudoTerminal()
    line.open()
    with Runner(device, line):
        assert main(["probe", line.name, "--baud", "9600", "--duration", "1"]) == 1
    line.close()
    assert "(9600) is probably wrong: leave out --baud" in capsys.readouterr().err


@pytest.mark.parametrize("scheme", ["", "file://"])
def test_a_log_gives_the_parameters_that_replay_it(tmp_path, capsys, scheme):
    log = nmea("PMTK010,001", *(each for n in range(9) for each in (gga(n / 5), hdt(30))))
    (path := tmp_path / "drive.gz").write_bytes(gzip.compress(log))
    assert main(["probe", f"{scheme}{path}"]) == 0
    said = capsys.readouterr().out
    parameters = yaml.safe_load(said)["/**"]["ros__parameters"]
    assert parameters == {
        "port": f"file://{path}",
        "receiver": "mtk",
        "diagnostics.expect_heading": True,
    }
    rows = [" ".join(row.split()) for row in said.splitlines()]
    assert {"# Epochs: 5 Hz", "# HDT 5 Hz", "# PMTK010 1 in all"} <= set(rows)


def test_a_binary_log_has_its_samples_at_their_own_rate(tmp_path, capsys):
    (tmp_path / "log").write_bytes(simulated("novatel_ins", 1, align=0))
    assert main(["probe", str(tmp_path / "log")]) == 0
    rows = {" ".join(row.split()) for row in capsys.readouterr().out.splitlines()}
    assert {"# Epochs: 50 Hz", "# RAWIMUSXB 100 Hz", 'receiver: "novatel"'} <= rows


def test_output_with_no_position_is_named(tmp_path, capsys):
    (tmp_path / "headings").write_bytes(nmea(hdt(30)) * 3)
    assert main(["probe", str(tmp_path / "headings")]) == 0
    assert all("sends HDT, but nothing that gives a position" in x for x in capsys.readouterr())


def test_a_tcp_server_that_hangs_up_still_gives_the_findings(capsys):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)

        def serve():
            with server.accept()[0] as client:
                client.sendall(nmea(*(gga(turn / 5) for turn in range(9))))

        threading.Thread(target=serve, daemon=True).start()
        port = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        assert main(["probe", port, "--duration", "30"]) == 0
    said, warned = capsys.readouterr()
    wanted = {"port": port, "receiver": "generic", "time_source": "measured"}
    assert yaml.safe_load(said)["/**"]["ros__parameters"] == wanted
    assert ("Epochs: 5 Hz" in said, "closed the connection" in warned) == (True, True)


def test_a_udp_sender_is_asked_once_it_has_spoken(capsys):
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        address = free.getsockname()
    words = ["probe", f"udp://127.0.0.1:{address[1]}", "--query", "--duration"]
    assert main([*words, "0.05"]) == 1
    assert "no sentence came" in capsys.readouterr().err

    with socket.socket(type=socket.SOCK_DGRAM) as receiver, ThreadPoolExecutor() as pool:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(0.01)
        probing = pool.submit(main, [*words, "1"])

        def speak():
            receiver.sendto(nmea(gga()), address)
            try:
                return receiver.recv(1000)
            except TimeoutError:
                return None

        assert nmea("PMTK605") in wait_until(speak)
        receiver.sendto(nmea("PMTK705,AXN,1,L70"), address)
        assert probing.result(PATIENCE) == 0
    assert 'receiver: "mtk"' in capsys.readouterr().out


def test_the_list_has_stable_names_and_opens_no_device(tmp_path, monkeypatch):
    (folder := tmp_path / "by-id").mkdir()
    (folder / "usb-Maker_GNSS-if00").symlink_to(device := tmp_path / "ttyUSB7")
    device.touch()

    def watched(opener):
        def checked(path, *arguments, **options):
            assert not str(path).startswith(("/dev/", str(tmp_path)))
            return opener(path, *arguments, **options)

        return checked

    monkeypatch.setattr(os, "open", watched(os.open))
    monkeypatch.setattr(builtins, "open", watched(builtins.open))
    lines = describe_devices((folder,))
    assert lines[lines.index(str(device)) + 1] == f"  {folder}/usb-Maker_GNSS-if00"
