# Every target sets up what it needs in $(VENV), from Python, make and a C++ compiler.
PYTHON ?= python3
ROS ?= jazzy
VENV ?= .venv$(if $(filter jazzy,$(ROS)),,-$(ROS))
PORT ?= /dev/ttyUSB0
BAUD ?= 115200
RECEIVER ?= generic
# The tests mostly wait, so more of them run at once than there are cores.
JOBS ?= 6

BIN := $(VENV)/bin
REQUIREMENTS := $(addprefix requirements/,$(ROS)-run.txt $(ROS)-build.txt tools.txt)
CMAKE_INPUTS := CMakeLists.txt package.xml $(wildcard cmake/*.cmake msg/* srv/* launch/*.py config/*)

# The environment is complete by itself: a sourced ROS 2 or another venv must not leak into it.
unexport _ROS_WHEELS_BOOTSTRAP_COMPLETE PYTHONPATH LD_LIBRARY_PATH AMENT_PREFIX_PATH

.PHONY: demo test run bench bench-scaling fuzz soak lint setup clean

demo: $(VENV)/.messages
	$(BIN)/bd-gnss demo $(ARGS)

test: setup
	$(BIN)/python -m pytest -n $(JOBS) --dist loadfile $(ARGS)

run: $(VENV)/.messages
	$(BIN)/bd-gnss run --ros-args -p port:=$(PORT) -p baud:=$(BAUD) -p receiver:=$(RECEIVER) $(ARGS)

bench: setup
	$(BIN)/python -m benchmarks.parser_speed
	$(BIN)/python -m benchmarks.node_speed $(ARGS)
	$(BIN)/python -m benchmarks.stamp_jitter

bench-scaling: setup
	$(BIN)/python -m benchmarks.scaling $(ARGS)

fuzz: setup
	@$(BIN)/pip install -q atheris
	$(BIN)/python -m benchmarks.fuzz $(ARGS)

soak: setup
	$(BIN)/python -m pytest test/soak/soak_*.py --timeout 1800 -s --durations=0 $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: $(VENV)/.messages $(VENV)/.dev

clean:
	rm -rf $(VENV) .venv-lowest build dist *.egg-info

$(VENV)/.packages: $(REQUIREMENTS)
	@$(PYTHON) cmake/ros_wheels.py check
	@echo "Installing ROS 2 ($(ROS)) into $(VENV)"
	@$(PYTHON) -m venv $(VENV) || { echo "Debian, Ubuntu: sudo apt install python3-venv"; exit 1; }
	@$(BIN)/pip install -q $(addprefix -r ,$(REQUIREMENTS))
	@BD_GNSS_ROS=none $(BIN)/pip install -q --no-deps -e . --config-settings editable_mode=compat
	@touch $@

$(VENV)/.dev: requirements/dev.txt $(VENV)/.packages
	@$(BIN)/pip install -q -r $<
	@touch $@

# The lock keeps two runs of make out of one build folder.
$(VENV)/.messages: $(CMAKE_INPUTS) $(VENV)/.packages
	@echo "Building the messages"
	@flock $(VENV)/.lock $(BIN)/python cmake/ros_wheels.py develop
	@touch $@
