# A robot is carried away from its end just before the last robot finishes. The mission is not
# completed until it is back.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[5, 15, 4, 1], [23, 15, 4, 1], [34, 15, 4, 1], [31, 2, 1, 4], [1, 21, 4, 1], [19, 21, 4, 1], [33, 21, 4, 1], [31, 30, 1, 4]]
separation: 0.8
patience: 9.0
inflation_radius: 0.0
battery_reserve: 0.0
robots:
  - {start: [4.51, 5.26], speed: 1.68, shortfall: 0.0, pose_noise: 0.0}
  - {start: [6.82, 3.46], end: [5.36, 1.99], speed: 1.62, shortfall: 0.25, pose_noise: 0.03, has_driver: true}
  - {start: [4.78, 3.9], end: [1.8, 0.85], joins_later: true, speed: 0.9, shortfall: 0.25, pose_noise: 0.0}
goals:
  - {at: [6.66, 1.47], wait: 0.0}
  - {at: [0.63, 0.54], wait: 15.0}
  - {at: [8.29, 2.55], wait: 0.0}
chargers: []
charge_time: 20.0
laps: 1
keep_order: false
may_lack_range: false
incidents:
  - [0.79, {kind: carry, robot: 1, to: [3.79, 1.19]}]
  - [3.63, {kind: stall, robot: 1, seconds: 1.79}]
  - [5.6, {kind: resume}]
  - [7.75, {kind: driver_down, robot: 0, seconds: 8.32}]
  - [9.33, {kind: resume}]
  - [11.58, {kind: restart}]
  - [12.7, {kind: join, robot: 2}]
  - [13.45, {kind: add_goal, at: [8.87, 2.7]}]
  - [14.84, {kind: resume}]
  - [17.52, {kind: pause}]
  - [18.21, {kind: resume}]
  - [21.02, {kind: offline, robot: 1, seconds: 0.83}]
  - [22.16, {kind: toggle_door, door: 3}]
  - [24.33, {kind: toggle_door, door: 4}]
  - [25.72, {kind: carry, robot: 2, to: [3.81, 5.76]}]
  - [27.92, {kind: restart}]
  - [29.58, {kind: toggle_door, door: 7}]
trouble_ends: 30.0
noise_seed: 255
