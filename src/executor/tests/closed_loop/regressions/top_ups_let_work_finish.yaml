# Two idle robots have their top-ups cut short for a third. They must not go again at once, or the
# third never gets to its end.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15], [0, 0, 47, 1], [0, 40, 47, 1], [0, 0, 1, 41], [46, 0, 1, 41]]
  doors: [[9, 15, 4, 1], [18, 15, 4, 1], [37, 15, 4, 1], [9, 25, 4, 1], [23, 25, 4, 1], [15, 36, 1, 4], [40, 25, 4, 1]]
separation: 0.8
patience: 13.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [2.45, 6.4], returns: true, speed: 1.37, shortfall: 0.25, pose_noise: 0.0, has_driver: true, battery: {range: 83.53, charge: 0.65, drain: 1.12, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 1, resolution: 0.01, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: true, has_status: false}}}
  - {start: [3.55, 3.67], returns: true, speed: 1.32, shortfall: 0.25, pose_noise: 0.05, has_driver: true, battery: {range: 79.73, charge: 0.56, drain: 1.14, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: false}}}
  - {start: [5.41, 7.5], end: [0.77, 2.05], speed: 1.74, shortfall: 0.0, pose_noise: 0.0, battery: {range: 105.77, charge: 0.72, drain: 1.19, idle_drain: 0.0, limit: 1.0, gauge: {interval: 5, resolution: 0.01, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: true, has_status: true}}}
  - {start: [1.41, 6.67], returns: true, speed: 1.13, shortfall: 0.25, pose_noise: 0.01, battery: {range: 78.14, charge: 0.56, drain: 1.06, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
goals:
  - {at: [4.86, 0.87], wait: 0.0}
  - {at: [1.36, 5.92], wait: 2.0}
  - {at: [0.48, 4.71], wait: 2.0}
  - {at: [0.9, 2.08], wait: 0.0}
  - {at: [8.59, 1.16], wait: 0.0}
  - {at: [7.96, 2.93], wait: 0.0}
chargers:
  - {at: [4.44, 1.08], dock: [4.66, 1.6], delay: 3.0}
charge_time: 60.0
laps: 2
keep_order: false
may_lack_range: false
incidents:
  - [2.99, {kind: stall, robot: 1, seconds: 8.35}]
  - [4.76, {kind: wild_pose, robot: 3}]
  - [10.16, {kind: resume}]
  - [13.35, {kind: stall, robot: 0, seconds: 8.82}]
  - [15.8, {kind: offline, robot: 2, seconds: 8.68}]
  - [23.27, {kind: resume_robot, robot: 3}]
  - [25.06, {kind: offline, robot: 0, seconds: 16.38}]
  - [27.22, {kind: resume}]
  - [29.82, {kind: offline, robot: 1, seconds: 18.48}]
  - [38.29, {kind: add_goal, at: [7.23, 7.74]}]
  - [44.71, {kind: resume}]
  - [48.17, {kind: wild_pose, robot: 2}]
  - [54.24, {kind: resume}]
  - [57.69, {kind: stall, robot: 0, seconds: 5.53}]
trouble_ends: 60.0
noise_seed: 427
