# A robot is paused in front of a dock, and later waits there for the robot that cannot dock. It
# must be moved out of the way.
site:
  size: [47, 38]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 22, 47, 1], [15, 23, 1, 15], [31, 23, 1, 15], [0, 0, 47, 1], [0, 37, 47, 1], [0, 0, 1, 38], [46, 0, 1, 38]]
  doors: [[9, 15, 4, 1], [17, 15, 4, 1], [33, 15, 4, 1], [2, 22, 4, 1], [19, 22, 4, 1], [37, 22, 4, 1]]
separation: 0.8
patience: 5.0
inflation_radius: 0.0
battery_reserve: 0.1
robots:
  - {start: [8.7, 0.58], speed: 1.37, shortfall: 0.0, pose_noise: 0.0, battery: {range: 78.04, charge: 0.62, drain: 1.01, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: true, has_status: true}}}
  - {start: [1.02, 6.02], returns: true, speed: 1.88, shortfall: 0.0, pose_noise: 0.01, battery: {range: 102.87, charge: 0.42, drain: 1.02, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: true, has_status: true}}}
goals:
  - {at: [7.75, 4.89], wait: 2.0}
  - {at: [3.6, 7.17], robot: 0, wait: 0.0}
  - {at: [2.33, 3.78], robot: 1, wait: 15.0}
  - {at: [5.58, 0.98], robot: 0, wait: 0.0}
  - {at: [3.08, 3.6], robot: 1, wait: 0.0}
  - {at: [4.51, 5.13], robot: 0, wait: 2.0}
  - {at: [7.16, 1.2], wait: 0.0}
chargers:
  - {at: [6.77, 3.66], dock: [6.739999999999999, 4.17], delay: 3.0}
charge_time: 20.0
laps: 2
keep_order: false
may_lack_range: false
incidents:
  - [0.14, {kind: resume}]
  - [2.43, {kind: swerve, robot: 1, by: [0.69, 0.3]}]
  - [7.81, {kind: pause_robot, robot: 0}]
  - [9.55, {kind: resume}]
  - [11.29, {kind: resume_robot, robot: 1}]
  - [11.59, {kind: resume}]
  - [15.26, {kind: resume}]
  - [17.69, {kind: restart}]
  - [22.52, {kind: offline, robot: 1, seconds: 2.81}]
  - [38.08, {kind: offline, robot: 0, seconds: 2.93}]
  - [42.4, {kind: swerve, robot: 1, by: [0.52, -0.26]}]
  - [45.95, {kind: restart}]
  - [51.6, {kind: stall, robot: 1, seconds: 17.98}]
  - [52.42, {kind: driver_down, robot: 0, seconds: 10.93}]
  - [54.33, {kind: pause_robot, robot: 1}]
  - [57.81, {kind: stall, robot: 1, seconds: 13.88}]
trouble_ends: 60.0
noise_seed: 717
