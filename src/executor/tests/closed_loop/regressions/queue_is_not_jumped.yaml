# Two robots keep coming back to the only charger. A third that waits there must get its turn.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15]]
  doors: [[0, 15, 4, 1], [17, 15, 4, 1], [15, 1, 1, 4], [34, 15, 4, 1], [31, 7, 1, 4], [3, 21, 4, 1], [18, 21, 4, 1], [33, 21, 4, 1]]
separation: 0.8
patience: 11.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [2.53, 5.95], returns: true, speed: 1.9, shortfall: 0.25, pose_noise: 0.03, battery: {range: 75.57, charge: 0.47, drain: 1.04, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.0001, noise: 0.0, sag: 0.01, surface: 0.08, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [0.77, 2.45], returns: true, speed: 1.51, shortfall: 0.25, pose_noise: 0.0, battery: {range: 77.32, charge: 0.67, drain: 1.0, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 5, resolution: 0.0001, noise: 0.0, sag: 0.04, surface: 0.05, glitches: 23, counts_to_100: true, has_status: true}}}
  - {start: [3.5, 1.77], returns: true, speed: 1.42, shortfall: 0.0, pose_noise: 0.0, battery: {range: 75.25, charge: 0.71, drain: 1.05, idle_drain: 0.0001, limit: 0.8, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [1.48, 3.82], speed: 1.63, shortfall: 0.1, pose_noise: 0.0, has_driver: true, battery: {range: 74.23, charge: 0.44, drain: 1.13, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.04, surface: 0.04, glitches: 23, counts_to_100: false, has_status: true}}}
goals:
  - {at: [4.47, 0.21], wait: 0.0}
  - {at: [0.21, 3.57], wait: 0.0}
  - {at: [8.86, 2.53], wait: 15.0}
chargers:
  - {at: [8.44, 1.07], dock: [8.129999999999999, 0.55], delay: 3.0}
charge_time: 60.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [0.65, {kind: resume_robot, robot: 1}]
  - [6.28, {kind: resume}]
  - [15.33, {kind: offline, robot: 3, seconds: 8.21}]
  - [19.65, {kind: add_goal, at: [3.81, 0.84]}]
  - [23.6, {kind: driver_down, robot: 2, seconds: 1.71}]
  - [31.03, {kind: stall, robot: 3, seconds: 14.69}]
  - [34.15, {kind: restart}]
  - [36.52, {kind: resume_robot, robot: 2}]
  - [38.43, {kind: restart}]
  - [38.98, {kind: pause_robot, robot: 2}]
  - [40.91, {kind: offline, robot: 0, seconds: 18.23}]
  - [41.95, {kind: withdraw, robot: 1}]
  - [46.74, {kind: wild_pose, robot: 2}]
  - [47.28, {kind: add_goal, at: [6.65, 3.87]}]
  - [48.31, {kind: offline, robot: 2, seconds: 5.84}]
  - [58.76, {kind: pause}]
trouble_ends: 60.0
noise_seed: 118
