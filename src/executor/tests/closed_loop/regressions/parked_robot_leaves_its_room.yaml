# A robot is parked behind the only door to another robot's goal.
site:
  size: [47, 38]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 22, 47, 1], [15, 23, 1, 15], [31, 23, 1, 15], [0, 0, 47, 1], [0, 37, 47, 1], [0, 0, 1, 38], [46, 0, 1, 38]]
  doors: [[1, 15, 4, 1], [26, 15, 4, 1], [36, 15, 4, 1], [7, 22, 4, 1], [17, 22, 4, 1], [15, 29, 1, 4], [41, 22, 4, 1]]
separation: 0.8
patience: 12.0
inflation_radius: 0.0
battery_reserve: 0.0
robots:
  - {start: [4.98, 5.17], returns: true, speed: 1.25, shortfall: 0.25, pose_noise: 0.05, has_driver: true}
  - {start: [7.12, 2.06], speed: 1.06, shortfall: 0.1, pose_noise: 0.0, has_driver: true}
  - {start: [7.92, 5.28], speed: 0.91, shortfall: 0.0, pose_noise: 0.01, has_driver: true}
  - {start: [3.67, 1.78], returns: true, speed: 1.21, shortfall: 0.0, pose_noise: 0.01, has_driver: true}
  - {start: [0.45, 2.52], returns: true, speed: 0.96, shortfall: 0.1, pose_noise: 0.0, has_driver: true}
  - {start: [3.72, 6.55], joins_later: true, speed: 1.03, shortfall: 0.1, pose_noise: 0.0}
goals:
  - {at: [1.49, 2.49], robot: 1, wait: 0.0}
  - {at: [8.76, 2.42], robot: 2, wait: 0.0}
  - {at: [0.41, 5.16], robot: 0, wait: 0.0}
  - {at: [4.0, 1.48], robot: 0, wait: 0.0}
  - {at: [5.99, 1.38], robot: 2, wait: 2.0}
chargers: []
charge_time: 20.0
capacity: null
tasks: []
laps: 1
keep_order: false
may_lack_range: false
incidents:
  - [0.06, {kind: add_goal, at: [5.82, 5.34]}]
  - [0.5, {kind: stall, robot: 1, seconds: 0.85}]
  - [2.24, {kind: restart}]
  - [4.53, {kind: stall, robot: 3, seconds: 9.32}]
  - [6.96, {kind: resume_robot, robot: 1}]
  - [7.7, {kind: stall, robot: 4, seconds: 16.43}]
  - [9.89, {kind: stall, robot: 0, seconds: 11.39}]
  - [10.48, {kind: resume}]
  - [12.44, {kind: silent, robot: 2, seconds: 9.03}]
  - [13.03, {kind: offline, robot: 1, seconds: 15.33}]
  - [15.97, {kind: resume_robot, robot: 1}]
  - [16.39, {kind: wild_pose, robot: 3}]
  - [16.54, {kind: toggle_door, door: 1}]
  - [18.2, {kind: resume}]
  - [19.84, {kind: break_down, robot: 4}]
  - [22.08, {kind: join, robot: 5}]
  - [23.96, {kind: driver_down, robot: 0, seconds: 17.48}]
  - [25.39, {kind: stall, robot: 1, seconds: 19.26}]
  - [27.95, {kind: resume}]
trouble_ends: 30.0
noise_seed: 914
