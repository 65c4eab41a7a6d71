# A robot charges at the end of the last lap, and laps are still to be made up. It must not undock
# only to dock again.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15]]
  doors: [[3, 15, 4, 1], [16, 15, 4, 1], [39, 15, 4, 1], [8, 21, 4, 1], [21, 21, 4, 1], [32, 21, 4, 1], [31, 27, 1, 4]]
separation: 0.8
patience: 8.0
inflation_radius: 0.0
battery_reserve: 0.3
robots:
  - {start: [5.67, 1.33], returns: true, speed: 1.7, shortfall: 0.1, pose_noise: 0.01, battery: {range: 194.9, charge: 0.4, drain: 1.17, idle_drain: 0.0001, limit: 0.8, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [8.04, 3.75], speed: 1.76, shortfall: 0.1, pose_noise: 0.0, has_driver: true, battery: {range: 169.28, charge: 0.59, drain: 1.13, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [5.29, 6.77], end: [9.16, 3.42], speed: 1.93, shortfall: 0.1, pose_noise: 0.0, has_driver: true, battery: {range: 196.1, charge: 0.6, drain: 1.16, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [3.72, 4.75], returns: true, joins_later: true, speed: 1.0, shortfall: 0.0, pose_noise: 0.05, has_driver: true, battery: {range: 174.26, charge: 0.46, drain: 1.17, idle_drain: 0.0001, limit: 0.8, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
goals:
  - {at: [9.03, 2.42], robot: 0, wait: 15.0}
  - {at: [6.98, 6.64], robot: 0, wait: 0.0}
  - {at: [1.73, 7.09], wait: 0.0}
  - {at: [4.2, 3.93], wait: 0.0}
  - {at: [5.33, 5.51], wait: 0.0}
  - {at: [6.72, 1.53], wait: 0.0}
  - {at: [5.03, 5.56], robot: 1, wait: 0.0}
chargers:
  - {at: [1.01, 1.88], dock: [1.29, 1.52], delay: 0.0}
  - {at: [8.53, 0.94], dock: [8.36, 0.8699999999999999], delay: 0.5, is_dead: true}
charge_time: 60.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [0.49, {kind: resume}]
  - [2.14, {kind: driver_down, robot: 0, seconds: 0.81}]
  - [4.42, {kind: pause}]
  - [5.05, {kind: resume}]
  - [6.82, {kind: swerve, robot: 2, by: [-0.01, 0.53]}]
  - [8.36, {kind: resume_robot, robot: 2}]
  - [11.58, {kind: add_goal, at: [1.42, 5.9]}]
  - [14.24, {kind: join, robot: 3}]
  - [21.51, {kind: swerve, robot: 1, by: [0.6, -0.28]}]
  - [26.56, {kind: resume_robot, robot: 0}]
  - [30.87, {kind: resume}]
  - [31.73, {kind: resume}]
  - [36.13, {kind: resume_robot, robot: 0}]
  - [37.46, {kind: resume}]
  - [39.49, {kind: resume}]
  - [41.34, {kind: resume}]
  - [43.51, {kind: add_goal, at: [1.11, 5.68]}]
  - [48.07, {kind: resume}]
  - [48.96, {kind: pause_robot, robot: 1}]
  - [59.53, {kind: stall, robot: 2, seconds: 5.45}]
trouble_ends: 60.0
noise_seed: 693
