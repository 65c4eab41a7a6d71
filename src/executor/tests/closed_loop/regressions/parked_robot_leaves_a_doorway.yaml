# A robot's end is in the only door to another robot's goal.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[5, 15, 4, 1], [25, 15, 4, 1], [39, 15, 4, 1], [7, 21, 4, 1], [20, 21, 4, 1], [15, 25, 1, 4], [34, 21, 4, 1]]
separation: 0.8
patience: 13.0
inflation_radius: 0.5
battery_reserve: 0.1
robots:
  - {start: [4.13, 1.75], end: [2.48, 4.65], speed: 1.47, shortfall: 0.1, pose_noise: 0.05, has_driver: true, battery: {range: 83.37, charge: 0.68, drain: 1.02, idle_drain: 0.0, limit: 0.8, gauge: {interval: 1, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [2.1, 2.32], speed: 1.91, shortfall: 0.0, pose_noise: 0.0, battery: {range: 81.88, charge: 0.63, drain: 1.11, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 5, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: true, has_status: false}}}
goals:
  - {at: [4.26, 1.68], robot: 0, wait: 0.0}
  - {at: [5.42, 3.53], wait: 0.0}
  - {at: [7.56, 5.45], robot: 0, wait: 0.0}
  - {at: [8.67, 5.63], robot: 1, wait: 0.0}
  - {at: [6.73, 6.69], robot: 1, wait: 0.0}
  - {at: [2.34, 5.33], robot: 1, wait: 0.0}
  - {at: [8.18, 1.95], wait: 0.0}
chargers:
  - {at: [7.27, 1.29], delay: 0.0}
  - {at: [1.43, 6.89], dock: [1.7, 6.89], delay: 0.5}
charge_time: 60.0
capacity: null
tasks: []
laps: 2
keep_order: false
may_lack_range: false
incidents:
  - [2.87, {kind: driver_down, robot: 0, seconds: 11.75}]
  - [8.76, {kind: driver_down, robot: 0, seconds: 2.89}]
  - [14.79, {kind: pause}]
  - [20.44, {kind: stall, robot: 1, seconds: 7.67}]
  - [25.62, {kind: silent, robot: 0, seconds: 4.18}]
  - [29.25, {kind: swerve, robot: 0, by: [-0.48, 0.37]}]
  - [29.91, {kind: add_goal, at: [5.18, 2.7]}]
  - [33.15, {kind: resume_robot, robot: 1}]
  - [33.81, {kind: resume}]
  - [38.02, {kind: resume}]
  - [41.16, {kind: pause_robot, robot: 1}]
  - [42.41, {kind: resume}]
  - [43.23, {kind: resume}]
  - [48.38, {kind: stall, robot: 0, seconds: 2.98}]
  - [48.51, {kind: resume_robot, robot: 0}]
  - [52.57, {kind: add_goal, at: [1.96, 2.48]}]
  - [55.25, {kind: swerve, robot: 1, by: [-0.51, 0.21]}]
  - [56.72, {kind: resume_robot, robot: 1}]
trouble_ends: 60.0
noise_seed: 984
