# A robot comes back online far from where it was last seen. The goal at its old place is not
# reached.
site:
  size: [47, 38]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 22, 47, 1], [15, 23, 1, 15], [31, 23, 1, 15], [0, 0, 47, 1], [0, 37, 47, 1], [0, 0, 1, 38], [46, 0, 1, 38]]
  doors: [[7, 15, 4, 1], [26, 15, 4, 1], [36, 15, 4, 1], [10, 22, 4, 1], [20, 22, 4, 1], [15, 28, 1, 4], [38, 22, 4, 1]]
separation: 0.8
patience: 8.0
inflation_radius: 0.0
battery_reserve: 0.0
robots:
  - {start: [4.1, 1.74], returns: true, speed: 1.09, shortfall: 0.29, pose_noise: 0.0}
  - {start: [2.76, 3.62], returns: true, speed: 1.78, shortfall: 0.29, pose_noise: 0.03}
goals:
  - {at: [8.44, 1.81], robot: 1, wait: 2.0}
  - {at: [5.21, 6.89], wait: 0.0}
  - {at: [2.45, 6.63], robot: 0, wait: 2.0}
  - {at: [4.88, 2.41], wait: 0.0}
chargers: []
charge_time: 20.0
laps: 2
keep_order: false
may_lack_range: false
incidents:
  - [2.02, {kind: restart}]
  - [3.89, {kind: toggle_door, door: 4}]
  - [6.23, {kind: resume}]
  - [6.58, {kind: offline, robot: 0, seconds: 12.12}]
  - [7.92, {kind: add_goal, at: [4.01, 3.85]}]
  - [10.91, {kind: carry, robot: 1, to: [5.84, 5.45]}]
  - [13.24, {kind: toggle_door, door: 0}]
  - [14.94, {kind: deaf, robot: 0, seconds: 14.63}]
  - [16.17, {kind: toggle_door, door: 3}]
  - [16.69, {kind: driver_fails, robot: 1}]
  - [19.6, {kind: resume}]
  - [21.18, {kind: driver_down, robot: 1, seconds: 9.94}]
  - [21.55, {kind: toggle_door, door: 5}]
  - [24.22, {kind: offline, robot: 0, seconds: 1.94}]
  - [26.13, {kind: resume}]
  - [28.22, {kind: stall, robot: 1, seconds: 14.01}]
  - [29.49, {kind: swerve, robot: 1, by: [0.28, -0.03]}]
trouble_ends: 30.0
noise_seed: 603
