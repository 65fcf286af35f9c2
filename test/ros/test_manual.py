"""The manual and the parameter file stay true to the node, and the manual stays short."""

import re
import runpy
import shlex

import pytest
import yaml

pytest.importorskip("rclpy")
from support.manual import (
    CHINESE_README,
    README,
    ROOT,
    code_spans,
    pages,
    prose,
    read,
)
from support.reader import SPECS, Reader, check_parameter, launch_arguments, parse_command
from support.waiting import wait_until

ALL_PAGES = [*pages(), CHINESE_README]


@pytest.fixture(scope="module")
def interface(ros, tmp_path_factory):
    """The topics and the services of a real node."""
    from support.bench import Bench

    with Bench(tmp_path_factory.mktemp("interface")) as bench:
        bench.start({"port": "sim://bd21"}).wait_for_log("Connected to")
        bench.wait_for_discovery("fix")
        node = ("bd_gnss_driver", bench.namespace)

        def relative(names):
            return {name.removeprefix(bench.namespace): types[0] for name, types in names}

        def whole():
            topics = relative(bench.node.get_publisher_names_and_types_by_node(*node))
            services = relative(bench.node.get_service_names_and_types_by_node(*node))
            # Those of short messages are made last.
            return "/rdss/query" in services and (set(topics), services)

        return wait_until(whole, "the node's topics and services")


@pytest.mark.timeout(600)  # it starts every node of the manual in turn
def test_the_examples_work_in_order_in_one_folder(interface, tmp_path):
    for library in ("rich", "matplotlib", "rosbags"):
        pytest.importorskip(library)
    reader = Reader(tmp_path, *interface)
    for page in pages():
        if page.name != "sentences.md":  # Its blocks are sentences, which its own test parses.
            reader.follow(page)
    assert {words[1] for words in reader.ran} == {
        *("simulate", "decode", "bag", "monitor", "report", "run", "send", "messages", "fleet"),
        *("compare", "extract"),
    }
    for words in reader.only_checked:
        print("checked, not run:", shlex.join(words))


def test_the_chinese_examples_work(interface, tmp_path):
    reader = Reader(tmp_path, *interface)
    reader.follow(CHINESE_README)
    assert ["bd-gnss", "messages"] in reader.ran


@pytest.mark.parametrize(
    "command",
    [
        "bd-gnss run",
        "bd-gnss run --ros-args -p port:=tcp://receiver.example:9000",
        "bd-gnss run --ros-args -p port:=sim://generic -p ntrip.url:=ntrip://cors.example/AUTO",
        "bd-gnss run --ros-args -p port:=sim://generic -p chrony_socket:=/absent/chrony.sock",
        "bd-gnss monitor /dev/absent",
        "bd-gnss ntrip ntrip://cors.example",
    ],
)
def test_what_leaves_the_folder_is_not_run(command, tmp_path, monkeypatch):
    monkeypatch.delattr("subprocess.Popen")
    reader = Reader(tmp_path, set(), {})
    reader.type_in(command.split())
    assert (reader.ran, reader.only_checked) == ([], [command.split()])


@pytest.mark.parametrize(
    "command",
    [
        "bd-gnss decode --solution drive.nmea",
        "bd-gnss run --ros-args -p heading_ofset:=90",
        "bd-gnss run --ros-args -p time_source:=best",
        "bd-gnss run --ros-args --params-file unwritten.yaml",
        "ros2 launch bd_gnss_driver replay.launch.py port:=sim://generic",
        "ros2 launch bd_gnss_driver driver.launch.py port:=sim://generic?speeed=1",
        "ros2 topic echo /fixes",
        "echo unknown",
    ],
)
def test_a_wrong_example_is_noticed(command, tmp_path):
    with pytest.raises((AssertionError, KeyError, ValueError, SystemExit)):
        Reader(tmp_path, {"/fix"}, {}).type_in(command.split())


def test_commands_and_parameters_in_the_prose_exist():
    groups = {name.partition(".")[0] for name in SPECS if "." in name}
    arguments = {name for file in launch_arguments().values() for name in file}
    for span in (span for page in ALL_PAGES for span in code_spans(page)):
        words = span.split()
        name, is_set, value = span.partition(":=")
        if words[0] == "bd-gnss" and len(words) > 2:
            parse_command([word for word in words if word != "--help"])
        elif words[0] == "bd-gnss" and len(words) == 2:
            assert (ROOT / f"bd_gnss_driver/cli/commands/{words[1]}.py").exists(), span
        elif is_set and name not in arguments:
            check_parameter(name, yaml.safe_load(value))
        elif (group := re.fullmatch(r"(\w+)\.\w+", span)) and group[1] in groups:
            assert span in SPECS, span


def test_every_topic_and_service_is_in_the_manual(interface):
    topics, services = interface
    manual = "".join(map(read, pages()))
    ours = {name[1:] for name in (*topics, *services) if not name.startswith("/bd_gnss_driver/")}
    missing = {name for name in ours if not re.search(rf"[` ]/?{name}[` ]", manual)}
    assert missing <= {"rosout", "parameter_events"}


def test_the_parameter_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs/make_parameters.py"))["reference"]()
    current = read(ROOT / "docs/parameters.md") == made
    assert current, "run: python docs/make_parameters.py > docs/parameters.md"


def test_the_parameter_file_has_the_defaults():
    values = yaml.safe_load(read(ROOT / "config/driver.yaml"))["/**"]["ros__parameters"]
    assert {name: SPECS[name].accept(value) for name, value in values.items()} == {
        name: SPECS[name].default for name in values
    }


def test_the_readme_lists_every_page_once():
    assert sorted(pages()) == sorted([README, *ROOT.glob("docs/*.md")])


def test_every_link_leads_somewhere():
    for page in ALL_PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page)):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", prose(target).lower(), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
                assert anchor in slugs, (page.name, path, anchor)
