# A battery stops at 80%, and its coarse gauge falls as soon as it undocks. The robot must not dock
# again and again.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15], [0, 0, 47, 1], [0, 40, 47, 1], [0, 0, 1, 41], [46, 0, 1, 41]]
  doors: [[8, 15, 4, 1], [22, 15, 4, 1], [37, 15, 4, 1], [31, 10, 1, 4], [3, 25, 4, 1], [18, 25, 4, 1], [41, 25, 4, 1], [31, 28, 1, 4]]
separation: 0.0
patience: 9.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [7.63, 6.16], end: [7.78, 0.72], speed: 1.05, shortfall: 0.1, pose_noise: 0.0, battery: {range: 71.98, charge: 0.49, drain: 1.12, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.02, surface: 0.04, glitches: 0, counts_to_100: false, has_status: false}}}
goals:
  - {at: [8.94, 7.46], wait: 0.0}
  - {at: [7.05, 7.64], robot: 0, wait: 0.0}
  - {at: [5.78, 1.1], robot: 0, wait: 0.0}
  - {at: [1.86, 6.06], robot: 0, wait: 2.0}
  - {at: [8.86, 1.52], wait: 0.0}
  - {at: [8.33, 1.83], wait: 0.0}
chargers:
  - {at: [7.6, 3.81], dock: [7.359999999999999, 4.23], delay: 0.0}
  - {at: [4.84, 4.56], delay: 3.0}
charge_time: 10.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [6.49, {kind: wild_pose, robot: 0}]
  - [9.09, {kind: add_goal, at: [2.15, 1.53]}]
  - [9.57, {kind: swerve, robot: 0, by: [-0.58, -0.62]}]
  - [10.69, {kind: add_goal, at: [6.31, 4.41]}]
  - [14.24, {kind: driver_down, robot: 0, seconds: 11.25}]
  - [17.76, {kind: swerve, robot: 0, by: [0.45, -0.42]}]
  - [21.29, {kind: resume}]
  - [28.49, {kind: restart}]
  - [41.76, {kind: resume}]
  - [46.68, {kind: add_goal, at: [5.76, 1.3]}]
  - [49.17, {kind: swerve, robot: 0, by: [-0.37, 0.66]}]
  - [52.02, {kind: restart}]
  - [56.05, {kind: resume}]
  - [57.68, {kind: resume}]
  - [58.36, {kind: resume}]
trouble_ends: 60.0
noise_seed: 925
