"""A module for each command, with `add_arguments(parser)` and `run(options)`.

Its docstring is its help. `--help` imports all, so each imports its libraries inside `run`.
One that takes `--ros-args` says so with `parser.set_defaults(ros_args=[])`.
"""
