# UNTRIED: this workflow has never run. Remove this note, and the one in docs/install.md, once it has.
name: ROS

on: [push, pull_request]

permissions:
  contents: read

jobs:
  colcon:
    runs-on: ubuntu-latest
    container: ros:${{ matrix.distro }}-ros-base
    strategy:
      fail-fast: false
      matrix:
        distro: [humble, jazzy, kilted, lyrical]
        middleware: [fastrtps, cyclonedds]
    env:
      RMW_IMPLEMENTATION: rmw_${{ matrix.middleware }}_cpp
      # With these, package.xml asks for the messages that the driver and the topic `octomap` need.
      SSTAR_NAV2: 1
      SSTAR_OCTOMAP: 1
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          path: src/sstar_planner
      - name: Install what package.xml declares
        run: |
          apt-get update
          apt-get install --yes curl ros-${{ matrix.distro }}-rmw-${{ matrix.middleware }}-cpp
          rosdep update --rosdistro ${{ matrix.distro }}
          rosdep install --from-paths src --ignore-src --yes --rosdistro ${{ matrix.distro }} --skip-keys cargo
      - uses: dtolnay/rust-toolchain@stable
      - name: Build
        run: |
          . /opt/ros/${{ matrix.distro }}/setup.bash
          colcon build --event-handlers console_direct+
          test -x install/sstar_planner/lib/sstar_planner/nav2_driver
      - name: Test
        run: |
          . install/setup.bash
          colcon test --event-handlers console_direct+ --return-code-on-test-failure
