# A robot begins to charge while a plan is being made. That plan has no dock area for it.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15]]
  doors: [[4, 15, 4, 1], [17, 15, 4, 1], [41, 15, 4, 1], [5, 25, 4, 1], [23, 25, 4, 1], [37, 25, 4, 1]]
separation: 0.8
patience: 9.0
inflation_radius: 0.5
battery_reserve: 0.1
robots:
  - {start: [2.55, 2.06], speed: 1.77, shortfall: 0.25, pose_noise: 0.05, has_driver: true, battery: {range: 86.38, charge: 0.56, drain: 1.11, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 10, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [4.28, 3.61], end: [3.08, 3.72], speed: 1.03, shortfall: 0.29, pose_noise: 0.0, battery: {range: 70.84, charge: 0.74, drain: 1.09, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [5.18, 4.28], returns: true, speed: 1.5, shortfall: 0.0, pose_noise: 0.05, battery: {range: 96.84, charge: 0.67, drain: 1.03, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.05, noise: 0.0, sag: 0.05, surface: 0.03, glitches: 7, counts_to_100: false, has_status: true}}}
  - {start: [3.86, 2.26], joins_later: true, speed: 1.53, shortfall: 0.0, pose_noise: 0.05, battery: {range: 96.38, charge: 0.47, drain: 1.04, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
goals:
  - {at: [7.33, 1.22], wait: 15.0}
  - {at: [1.2, 7.82], wait: 0.0}
  - {at: [7.41, 2.14], robot: 0, wait: 0.0}
  - {at: [2.54, 6.57], wait: 0.0}
  - {at: [7.92, 5.79], wait: 0.0}
chargers:
  - {at: [0.42, 6.6], delay: 0.0}
  - {at: [7.48, 2.22], dock: [8.08, 1.6800000000000002], delay: 0.0}
  - {at: [7.09, 7.91], delay: 0.5}
charge_time: 10.0
laps: 2
keep_order: false
may_lack_range: false
incidents:
  - [2.13, {kind: resume}]
  - [2.47, {kind: resume_robot, robot: 2}]
  - [3.3, {kind: resume}]
  - [9.38, {kind: deaf, robot: 2, seconds: 13.52}]
  - [13.14, {kind: resume}]
  - [13.38, {kind: driver_down, robot: 1, seconds: 5.3}]
  - [15.88, {kind: resume}]
  - [18.73, {kind: withdraw, robot: 1}]
  - [23.29, {kind: resume}]
  - [27.34, {kind: stall, robot: 1, seconds: 9.92}]
  - [33.3, {kind: driver_down, robot: 1, seconds: 4.19}]
  - [34.59, {kind: offline, robot: 1, seconds: 11.58}]
  - [35.39, {kind: break_down, robot: 1}]
  - [35.82, {kind: wild_pose, robot: 1}]
  - [37.16, {kind: join, robot: 3}]
  - [43.08, {kind: resume}]
  - [48.67, {kind: resume}]
  - [50.78, {kind: offline, robot: 3, seconds: 5.0}]
  - [55.26, {kind: resume}]
trouble_ends: 60.0
noise_seed: 490
