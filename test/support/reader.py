"""Follows the manual's examples in one folder, as a reader would.

A command is run only if all that it touches is simulated or in that folder. The others are checked.
`Reader.type_in` has the whole rule, and refuses a program that the rule does not name.
"""

import argparse
import importlib
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl

import yaml

from bd_gnss_driver.ros.node import all_parameters
from bd_gnss_driver.ros.parameter_files import parameters_for
from bd_gnss_driver.simulator.catalogue import create_device
from bd_gnss_driver.transport.ntrip.address import parse_url

from .manual import ROOT, blocks, commands, read
from .waiting import PATIENCE, wait_until

SPECS = {spec.name: spec for spec in all_parameters()}
# They install software or set up the reader's own shell.
_NEVER_RUN = {"sudo", "rosdep", "colcon", "export", "."}
_READERS_OWN_FILES = {"nmea_serial_driver.yaml"}
_FILTERS_TOPICS = {"/odometry/filtered"}
_HARMLESS_PORTS = ("sim://", "file://", "topic://")


def parse_command(words):
    """The options of a `bd-gnss` command, without its --ros-args. Exits if they are wrong."""
    name, *rest = words[1 : words.index("--ros-args") if "--ros-args" in words else None]
    parser = argparse.ArgumentParser(prog=f"bd-gnss {name}", allow_abbrev=False)
    importlib.import_module(f"bd_gnss_driver.cli.commands.{name}").add_arguments(parser)
    return parser.parse_args(rest)


def check_parameter(name, value):
    if name == "use_sim_time" or name.startswith("qos_overrides."):
        return
    SPECS[name].accept(value)
    if name == "port" and value.startswith("sim://"):
        profile, _, query = value.removeprefix("sim://").partition("?")
        create_device(profile, dict(parse_qsl(query)), 1767225600)


@cache
def launch_arguments():
    program = Path(__file__).with_name("launch_arguments.py")
    return json.loads(subprocess.check_output([sys.executable, program]))


def _after(flag, words):
    return [words[index + 1] for index, word in enumerate(words) if word == flag]


def _stays_here(words):
    """No word names a device, a host or a file outside the folder. A namespace is no path."""
    outside = re.compile(r"(^|=|file://)[/~]|\.\.|\b(?!sim:|file:|topic:)\w+://")
    return not any(outside.search(word) for word in words if not word.startswith("__ns:="))


class _Running:
    """A command that goes on until Ctrl-C."""

    def __init__(self, command, log, **settings):
        self._log = log
        with log.open("wb") as output:
            self._process = subprocess.Popen(command, stdout=output, stderr=output, **settings)

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def wait_for(self, text):
        wait_until(
            lambda: text in self.output or self._process.poll() is not None,
            lambda: f"{text!r} in:\n{self.output}",
        )
        assert text in self.output, self.output

    def interrupt(self):
        self._process.send_signal(signal.SIGINT)
        try:
            return self._process.wait(PATIENCE)
        finally:
            self._process.kill()


class Reader:
    """`topics` and `services` are a real node's; the services map names to types."""

    def __init__(self, folder, topics, services):
        self.folder = folder
        self.ran, self.only_checked = [], []
        self._topics, self._services = topics, services
        self._written = set()
        self._nodes = {}
        self._cleanup = ExitStack()
        environment = {**os.environ, "ROS_HOME": str(folder / "ros_home"), "PYTHONUNBUFFERED": "1"}
        self._settings = {"cwd": folder, "env": environment, "stdin": subprocess.DEVNULL}
        (folder / "config").symlink_to(ROOT / "config")

    def follow(self, page):
        """What a page starts runs until the page ends."""
        with self._cleanup:
            self._cleanup.callback(self._stop_nodes)
            for language, text in blocks(page):
                if language == "sh":
                    for words in commands(text):
                        self.type_in(words)
                elif language == "python":
                    self._run_python(text)
                elif language == "yaml":
                    self._check_parameter_file(text)
                else:
                    # A block of `py` is a file for the package, and has a test of its own.
                    assert language in ("text", "py"), f"{page.name} has a block of {language!r}"

    def type_in(self, words):
        match words:
            case ["bd-gnss", *_]:
                has_run = self._try_command(words)
                (self.ran if has_run else self.only_checked).append(words)
                return
            case ["ros2", "launch", "bd_gnss_driver", file, *arguments]:
                self._check_launch(file, dict(each.split(":=") for each in arguments))
            case ["ros2", "topic", "echo", topic]:
                assert topic in self._topics | _FILTERS_TOPICS, words
            case ["ros2", "service", "call", service, type_name, request]:
                assert self._services[service] == type_name, words
                types = importlib.import_module("bd_gnss_driver.srv")
                _fill(getattr(types, type_name.rpartition("/")[2]).Request(), request)
            case ["ros2", "bag", "record", "-o", bag, *topics]:
                self._claim(bag)
                assert set(topics) <= self._topics, words
            case ["ros2", "bag", "play", bag, *options]:
                self._require(bag)
                assert set(_after("--topics", options)) <= self._topics, words
            case ["launch_test", file]:
                assert (ROOT / "test/launching/example" / file).exists(), words
            case ["make", target]:
                assert f"\n{target}:" in read(ROOT / "Makefile"), words
            case [program, *_]:
                assert program in _NEVER_RUN, f"no rule says what to do with {words}"
        self.only_checked.append(words)

    def _try_command(self, words):
        """Whether it was run."""
        if ">" in words:
            *words, _, file = words
            self._claim(file)
            assert not _stays_here(words), f"a reader's > is not imitated: {words}"
        options, name = parse_command(words), words[1]
        for file in [*_after("-o", words), *(words[3:4] if name == "bag" else [])]:
            self._claim(file)
        if name == "run":
            return self._try_node(words)
        if name == "ntrip":
            parse_url(options.url)
        lists_devices = words == ["bd-gnss", "probe"]
        lacks_its_node = name == "monitor" and not options.source and not self._nodes
        if lists_devices or lacks_its_node or not _stays_here(words):
            return False
        if "--pty" in words:
            self._start(words, expected=Path(options.pty).name)
        else:
            self._run([*words, "--duration", "1"] if name == "monitor" else words)
        return True

    def _try_node(self, words):
        parameters = {}
        for file in _after("--params-file", words):
            self._require(file)
            if (self.folder / file).exists():
                parameters |= parameters_for(str(self.folder / file), "/bd_gnss_driver")
        for name, text in (rule.split(":=") for rule in _after("-p", words)):
            parameters[name] = yaml.safe_load(text)
        for name, value in parameters.items():
            check_parameter(name, value)
        is_harmless = parameters.get("port", "").startswith(_HARMLESS_PORTS)
        if not (is_harmless and _stays_here([*words, *map(str, parameters.values())])):
            return False
        # A node takes the place of the one that has its name and namespace.
        remaps = tuple(_after("-r", words))
        self._stop_node(remaps)
        self._nodes[remaps] = _Running(words, self._next_log(), **self._settings)
        self._nodes[remaps].wait_for("Connected to")
        return True

    def _stop_nodes(self):
        with ExitStack() as stack:
            for remaps in self._nodes:
                stack.callback(self._stop_node, remaps)

    def _stop_node(self, remaps):
        if node := self._nodes.pop(remaps, None):
            assert node.interrupt() == 0, node.output
            assert not re.search(r"\[(WARN|ERROR)\]|Traceback", node.output), node.output

    def _check_launch(self, file, arguments):
        declared = launch_arguments()[file]
        for name, text in arguments.items():
            assert name in declared, f"{file} has no argument {name}"
            if name in ("params_file", "file"):
                self._require(text)
            elif name == "profile":
                check_parameter("port", f"sim://{text}?{arguments.get('scenario', '')}")
            elif spec := SPECS.get(declared[name]):
                is_list = isinstance(spec.default, list)
                check_parameter(spec.name, text.split(",") if is_list else yaml.safe_load(text))

    def _check_parameter_file(self, text):
        file = self._next_log()
        file.write_text(text)
        parameters = parameters_for(str(file), "/bd_gnss_driver")
        assert parameters, text
        for name, value in parameters.items():
            check_parameter(name, value)

    def _run_python(self, text):
        command = [sys.executable, "-c", text]
        if '"forwarder"' in text:
            return  # It needs a publisher, which test_fleet_walk_through.py gives it.
        if "launch_testing" in text:
            assert text == read(ROOT / "test/launching/example/test_outage.py")
            return
        if "rclpy.spin(" in text:
            # The one subscriber among the examples must print what its page has sent.
            (sent,) = (words[-1] for words in self.ran if words[1] == "send")
            self._start(command, expected=sent)
        else:
            assert self._run(command), f"it prints nothing:\n{text}"

    def _run(self, command):
        done = subprocess.run(command, capture_output=True, timeout=3 * PATIENCE, **self._settings)
        assert done.returncode == 0, (command, done.stderr.decode(errors="replace"))
        return done.stdout

    def _start(self, command, expected):
        running = _Running(command, self._next_log(), **self._settings)
        self._cleanup.callback(running.interrupt)
        running.wait_for(expected)

    def _next_log(self):
        return self.folder / f"output-{len(list(self.folder.iterdir()))}"

    def _claim(self, file):
        assert file not in self._written, f"an earlier example has written {file}"
        self._written.add(file)

    def _require(self, file):
        known = file in self._written | _READERS_OWN_FILES or (self.folder / file).exists()
        assert known, f"no earlier example writes {file}"


def _fill(request, text):
    """As `ros2 service call` does. The message checks each name and type."""
    for name, value in yaml.safe_load(text).items():
        setattr(request, name, type(getattr(request, name))(value))
