# The gauge drops as the robot leaves its charger, so the next plan finds it too low for its goals.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15], [0, 0, 47, 1], [0, 40, 47, 1], [0, 0, 1, 41], [46, 0, 1, 41]]
  doors: [[7, 15, 4, 1], [18, 15, 4, 1], [15, 2, 1, 4], [42, 15, 4, 1], [2, 25, 4, 1], [18, 25, 4, 1], [35, 25, 4, 1]]
separation: 0.8
patience: 4.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [7.61, 3.9], end: [1.79, 4.44], speed: 1.98, shortfall: 0.0, pose_noise: 0.0, battery: {range: 73.49, charge: 0.54, drain: 1.04, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.0001, noise: 0.0, sag: 0.03, surface: 0.05, glitches: 7, counts_to_100: false, has_status: false}}}
  - {start: [1.98, 0.8], returns: true, speed: 1.15, shortfall: 0.1, pose_noise: 0.0, battery: {range: 80.32, charge: 0.67, drain: 1.17, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [5.55, 0.47], end: [8.7, 7.02], speed: 1.49, shortfall: 0.25, pose_noise: 0.05, battery: {range: 88.51, charge: 0.79, drain: 1.01, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 5, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [3.76, 1.14], end: [8.8, 5.47], speed: 1.1, shortfall: 0.0, pose_noise: 0.03, battery: {range: 90.76, charge: 0.57, drain: 1.15, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: true}}}
goals:
  - {at: [5.55, 4.08], wait: 0.0}
  - {at: [5.89, 6.0], wait: 0.0}
  - {at: [1.63, 1.37], wait: 0.0}
  - {at: [6.66, 0.99], wait: 0.0}
  - {at: [4.24, 0.88], wait: 0.0}
chargers:
  - {at: [7.62, 1.29], dock: [7.7, 1.57], delay: 0.5}
  - {at: [5.27, 5.94], delay: 0.0}
charge_time: 20.0
laps: 1
keep_order: false
may_lack_range: false
incidents:
  - [1.07, {kind: stall, robot: 3, seconds: 18.15}]
  - [6.49, {kind: deaf, robot: 1, seconds: 10.49}]
  - [10.39, {kind: add_goal, at: [4.5, 7.67]}]
  - [14.25, {kind: add_goal, at: [8.65, 2.46]}]
  - [17.34, {kind: restart}]
  - [18.49, {kind: deaf, robot: 2, seconds: 12.47}]
  - [19.5, {kind: swerve, robot: 3, by: [0.4, -0.06]}]
  - [22.86, {kind: pause_robot, robot: 0}]
  - [27.02, {kind: resume}]
  - [31.31, {kind: restart}]
  - [40.21, {kind: deaf, robot: 2, seconds: 19.38}]
  - [40.73, {kind: deaf, robot: 3, seconds: 17.59}]
  - [42.43, {kind: silent, robot: 1, seconds: 1.37}]
  - [42.88, {kind: resume}]
  - [45.86, {kind: add_goal, at: [3.57, 2.46]}]
  - [51.35, {kind: resume}]
  - [57.45, {kind: add_goal, at: [5.12, 0.97]}]
trouble_ends: 60.0
noise_seed: 451
