# A leg goes back and forth over the same poses, and is then replanned. Its driver must get it from
# the last turning point on.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15], [0, 0, 47, 1], [0, 40, 47, 1], [0, 0, 1, 41], [46, 0, 1, 41]]
  doors: [[6, 15, 4, 1], [25, 15, 4, 1], [42, 15, 4, 1], [31, 6, 1, 4], [6, 25, 4, 1], [22, 25, 4, 1], [35, 25, 4, 1]]
separation: 0.8
patience: 8.0
inflation_radius: 0.0
battery_reserve: 0.1
robots:
  - {start: [8.06, 6.14], returns: true, speed: 1.08, shortfall: 0.0, pose_noise: 0.01, has_driver: true, battery: {range: 97.14, charge: 0.57, drain: 1.12, idle_drain: 0.0, limit: 0.8, gauge: {interval: 5, resolution: 0.0001, noise: 0.0, sag: 0.04, surface: 0.06, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [1.45, 6.78], returns: true, speed: 1.62, shortfall: 0.29, pose_noise: 0.05, battery: {range: 79.24, charge: 0.6, drain: 1.13, idle_drain: 0.0, limit: 0.8, gauge: {interval: 10, resolution: 0.0001, noise: 0.01, sag: 0.02, surface: 0.07, glitches: 23, counts_to_100: false, has_status: false}}}
  - {start: [2.7, 7.27], returns: true, speed: 1.97, shortfall: 0.29, pose_noise: 0.0, battery: {range: 82.06, charge: 0.62, drain: 1.11, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: false}}}
goals:
  - {at: [2.74, 1.23], wait: 0.0}
  - {at: [7.55, 5.24], wait: 0.0}
  - {at: [7.01, 7.07], wait: 0.0}
  - {at: [8.69, 4.57], wait: 0.0}
chargers:
  - {at: [7.23, 2.06], dock: [7.1000000000000005, 2.33], delay: 0.0}
  - {at: [0.71, 2.51], dock: [0.72, 2.5599999999999996], delay: 3.0}
charge_time: 10.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [4.25, {kind: stall, robot: 2, seconds: 17.75}]
  - [9.5, {kind: silent, robot: 2, seconds: 10.77}]
  - [10.52, {kind: pause}]
  - [12.97, {kind: stall, robot: 1, seconds: 17.75}]
  - [26.38, {kind: deaf, robot: 2, seconds: 1.33}]
  - [28.22, {kind: stall, robot: 1, seconds: 8.88}]
  - [29.53, {kind: add_goal, at: [7.83, 6.02]}]
  - [31.47, {kind: resume}]
  - [32.72, {kind: swerve, robot: 1, by: [0.47, -0.47]}]
  - [33.96, {kind: stall, robot: 0, seconds: 11.91}]
  - [38.54, {kind: driver_down, robot: 2, seconds: 12.8}]
  - [39.82, {kind: add_goal, at: [0.56, 3.49]}]
  - [43.05, {kind: withdraw, robot: 2}]
  - [43.39, {kind: resume}]
  - [43.73, {kind: add_goal, at: [7.71, 4.33]}]
  - [48.03, {kind: resume}]
  - [53.69, {kind: resume}]
  - [55.87, {kind: resume}]
  - [58.5, {kind: add_goal, at: [6.79, 3.59]}]
trouble_ends: 60.0
noise_seed: 141
