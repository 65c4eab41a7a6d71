# A robot backs out of its dock to where it had stopped, short of the charger's point. That place
# must still be reserved.
site:
  size: [47, 36]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 20, 47, 1], [15, 21, 1, 15], [31, 21, 1, 15]]
  doors: [[4, 15, 4, 1], [16, 15, 4, 1], [15, 6, 1, 4], [37, 15, 4, 1], [31, 7, 1, 4], [1, 20, 4, 1], [19, 20, 4, 1], [15, 31, 1, 4], [35, 20, 4, 1], [31, 23, 1, 4]]
separation: 0.8
patience: 9.0
inflation_radius: 0.0
battery_reserve: 0.1
robots:
  - {start: [8.9, 1.72], end: [6.91, 0.86], speed: 1.9, shortfall: 0.29, pose_noise: 0.0, battery: {range: 91.92, charge: 0.71, drain: 1.02, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 5, resolution: 0.05, noise: 0.01, sag: 0.02, surface: 0.07, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [8.35, 6.22], end: [8.28, 6.94], speed: 1.42, shortfall: 0.1, pose_noise: 0.0, has_driver: true, battery: {range: 76.16, charge: 0.71, drain: 1.07, idle_drain: 0.0, limit: 0.8, gauge: {interval: 1, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [2.9, 6.6], speed: 1.43, shortfall: 0.0, pose_noise: 0.05, has_driver: true, battery: {range: 74.92, charge: 0.58, drain: 1.17, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: false}}}
goals:
  - {at: [2.61, 5.04], robot: 0, wait: 0.0}
  - {at: [9.08, 5.87], robot: 0, wait: 0.0}
  - {at: [7.67, 1.26], robot: 1, wait: 0.0}
  - {at: [1.33, 6.19], robot: 0, wait: 0.0}
  - {at: [4.76, 0.55], robot: 0, wait: 0.0}
chargers:
  - {at: [5.28, 2.25], dock: [4.800000000000001, 1.69], delay: 0.5}
charge_time: 60.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [2.84, {kind: resume}]
  - [8.0, {kind: resume}]
  - [9.21, {kind: driver_down, robot: 0, seconds: 18.29}]
  - [10.87, {kind: resume}]
  - [13.37, {kind: resume_robot, robot: 2}]
  - [16.38, {kind: resume}]
  - [18.05, {kind: resume_robot, robot: 1}]
  - [18.48, {kind: silent, robot: 1, seconds: 0.79}]
  - [21.22, {kind: pause_robot, robot: 0}]
  - [24.25, {kind: driver_down, robot: 2, seconds: 18.87}]
  - [30.23, {kind: add_goal, at: [0.46, 6.96]}]
  - [33.67, {kind: resume}]
  - [38.87, {kind: deaf, robot: 2, seconds: 13.93}]
  - [40.81, {kind: break_down, robot: 2}]
  - [50.21, {kind: add_goal, at: [1.58, 5.28]}]
  - [50.99, {kind: swerve, robot: 0, by: [-0.33, -0.17]}]
  - [56.06, {kind: stall, robot: 0, seconds: 12.33}]
trouble_ends: 60.0
noise_seed: 280
