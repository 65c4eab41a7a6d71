# Each target does all its set-up. A sourced ROS is used; without one, ROS goes in .ros/.
SHELL := bash
WITH_ROS := . scripts/env.sh &&
# Container images often set this, and each of some hundred Python processes would compile NumPy anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: build setup demo test lint bench arm fuzz

build: setup
	@scripts/build.sh

setup:
	@scripts/setup.sh

demo: build
	@$(WITH_ROS) python3 examples/demo.py target/demo.png

test: build
	@scripts/test.sh

lint: build
	@scripts/lint.sh

bench: build
	@scripts/bench.sh $(TABLE)

arm:
	@scripts/arm.sh $(CASES)

fuzz:
	@scripts/fuzz.sh $(READERS)
