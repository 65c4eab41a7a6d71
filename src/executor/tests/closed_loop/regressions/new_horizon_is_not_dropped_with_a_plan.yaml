# A plan that nothing has forced is the first to get a robot's new stops.
site:
  size: [47, 36]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 20, 47, 1], [15, 21, 1, 15], [31, 21, 1, 15], [0, 0, 47, 1], [0, 35, 47, 1], [0, 0, 1, 36], [46, 0, 1, 36]]
  doors: [[8, 15, 4, 1], [23, 15, 4, 1], [33, 15, 4, 1], [31, 6, 1, 4], [9, 20, 4, 1], [23, 20, 4, 1], [38, 20, 4, 1]]
separation: 0.8
patience: 9.0
inflation_radius: 0.0
battery_reserve: 0.0
robots:
  - {start: [8.93, 6.41], returns: true, speed: 0.95, shortfall: 0.0, pose_noise: 0.0}
  - {start: [7.23, 0.79], speed: 1.98, shortfall: 0.25, pose_noise: 0.03}
  - {start: [4.45, 0.84], end: [4.94, 5.11], speed: 1.74, shortfall: 0.29, pose_noise: 0.01}
  - {start: [1.5, 1.65], returns: true, speed: 1.0, shortfall: 0.1, pose_noise: 0.0, has_driver: true}
  - {start: [4.91, 6.65], returns: true, speed: 0.92, shortfall: 0.1, pose_noise: 0.05}
  - {start: [3.8, 2.72], end: [8.96, 3.66], joins_later: true, speed: 1.18, shortfall: 0.1, pose_noise: 0.0}
goals:
  - {at: [6.93, 1.19], wait: 0.0}
  - {at: [4.24, 2.39], wait: 15.0}
  - {at: [7.97, 4.57], wait: 2.0}
  - {at: [2.64, 6.58], wait: 0.0}
chargers: []
charge_time: 20.0
capacity: 1.0
tasks:
  - {to: [2.04, 5.69], priority: 0, action: fail}
  - {from: [6.62, 6.13], to: [6.97, 4.48], priority: 1}
  - {from: [1.78, 0.53], to: [7.44, 2.05], priority: 0}
  - {from: [3.86, 6.43], to: [1.54, 2.11], priority: 0}
laps: 1
keep_order: false
may_lack_range: false
incidents:
  - [0.1, {kind: submit, task: 0}]
  - [1.39, {kind: driver_fails, robot: 1}]
  - [2.69, {kind: resume}]
  - [5.1, {kind: resume_robot, robot: 0}]
  - [6.6, {kind: stall, robot: 3, seconds: 18.36}]
  - [7.52, {kind: cancel, task: 0}]
  - [7.56, {kind: submit, task: 1}]
  - [8.0, {kind: offline, robot: 4, seconds: 17.63}]
  - [9.96, {kind: resume_robot, robot: 2}]
  - [12.85, {kind: stall, robot: 4, seconds: 19.42}]
  - [15.36, {kind: join, robot: 5}]
  - [16.35, {kind: resume}]
  - [18.21, {kind: toggle_door, door: 3}]
  - [18.93, {kind: carry, robot: 4, to: [3.6, 2.22]}]
  - [19.43, {kind: submit, task: 3}]
  - [20.15, {kind: driver_down, robot: 1, seconds: 14.91}]
  - [20.31, {kind: submit, task: 3}]
  - [22.7, {kind: silent, robot: 0, seconds: 9.59}]
  - [24.76, {kind: resume_robot, robot: 5}]
  - [25.82, {kind: submit, task: 2}]
  - [26.58, {kind: toggle_door, door: 6}]
  - [28.83, {kind: deaf, robot: 5, seconds: 10.57}]
trouble_ends: 30.0
noise_seed: 821
