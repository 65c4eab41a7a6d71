# A dock lies within reached_radius of its charger's point. The robot still needs time to undock.
site:
  size: [47, 38]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 22, 47, 1], [15, 23, 1, 15], [31, 23, 1, 15], [0, 0, 47, 1], [0, 37, 47, 1], [0, 0, 1, 38], [46, 0, 1, 38]]
  doors: [[6, 15, 4, 1], [25, 15, 4, 1], [15, 7, 1, 4], [34, 15, 4, 1], [10, 22, 4, 1], [18, 22, 4, 1], [34, 22, 4, 1]]
separation: 0.8
patience: 10.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [8.06, 5.06], returns: true, speed: 1.15, shortfall: 0.1, pose_noise: 0.0, battery: {range: 101.84, charge: 0.37, drain: 1.14, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 5, resolution: 0.01, noise: 0.0, sag: 0.02, surface: 0.03, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [1.89, 6.71], returns: true, speed: 1.11, shortfall: 0.25, pose_noise: 0.0, battery: {range: 101.88, charge: 0.55, drain: 1.07, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.05, noise: 0.01, sag: 0.05, surface: 0.08, glitches: 7, counts_to_100: false, has_status: false}}}
  - {start: [8.05, 3.95], speed: 1.33, shortfall: 0.1, pose_noise: 0.01, has_driver: true, battery: {range: 108.03, charge: 0.42, drain: 1.14, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 5, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: true}}}
  - {start: [4.77, 1.72], end: [0.77, 6.63], speed: 1.84, shortfall: 0.25, pose_noise: 0.0, battery: {range: 85.28, charge: 0.69, drain: 1.02, idle_drain: 0.0, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: true}}}
  - {start: [1.04, 3.85], returns: true, speed: 1.34, shortfall: 0.1, pose_noise: 0.05, battery: {range: 99.33, charge: 0.43, drain: 1.09, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 5, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [8.86, 0.7], returns: true, joins_later: true, speed: 1.42, shortfall: 0.0, pose_noise: 0.03, battery: {range: 74.99, charge: 0.74, drain: 1.02, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: true}}}
goals:
  - {at: [1.45, 3.28], robot: 4, wait: 0.0}
  - {at: [7.65, 2.66], robot: 3, wait: 0.0}
  - {at: [1.1, 6.24], wait: 0.0}
  - {at: [3.63, 7.0], wait: 15.0}
chargers:
  - {at: [2.58, 0.63], delay: 3.0}
  - {at: [6.89, 6.75], dock: [6.67, 7.16], delay: 3.0}
  - {at: [4.27, 3.74], dock: [4.489999999999999, 3.9200000000000004], delay: 0.5}
charge_time: 10.0
laps: 1
keep_order: false
may_lack_range: false
incidents:
  - [0.36, {kind: resume}]
  - [1.18, {kind: driver_down, robot: 3, seconds: 13.88}]
  - [6.92, {kind: resume_robot, robot: 3}]
  - [7.03, {kind: join, robot: 5}]
  - [11.41, {kind: add_goal, at: [4.58, 3.45]}]
  - [13.75, {kind: wild_pose, robot: 5}]
  - [17.12, {kind: wild_pose, robot: 5}]
  - [25.6, {kind: resume}]
  - [27.19, {kind: wild_pose, robot: 3}]
  - [27.83, {kind: break_down, robot: 4}]
  - [31.9, {kind: resume}]
  - [37.41, {kind: resume}]
  - [40.43, {kind: swerve, robot: 3, by: [0.39, -0.3]}]
  - [44.13, {kind: wild_pose, robot: 4}]
  - [49.34, {kind: pause_robot, robot: 4}]
  - [51.74, {kind: stall, robot: 5, seconds: 8.64}]
  - [57.6, {kind: stall, robot: 2, seconds: 14.0}]
  - [59.47, {kind: wild_pose, robot: 3}]
trouble_ends: 60.0
noise_seed: 364
