# Each target does all its set-up. A sourced ROS is used; without one, ROS goes in .ros/.
SHELL := bash
WITH_ROS := . scripts/env.sh &&
CARGO_ROS := build/sstar_planner/cargo-ros

.PHONY: build setup test

build: setup
	@scripts/build.sh

setup:
	@scripts/setup.sh

test: build
	$(WITH_ROS) $(CARGO_ROS) test --locked --features ros
	$(WITH_ROS) python3 -m pytest tests/ros
