# The plan after a charge only just needs no stop. The next plan must not send the robot back into
# the dock.
site:
  size: [47, 36]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 20, 47, 1], [15, 21, 1, 15], [31, 21, 1, 15], [0, 0, 47, 1], [0, 35, 47, 1], [0, 0, 1, 36], [46, 0, 1, 36]]
  doors: [[3, 15, 4, 1], [23, 15, 4, 1], [15, 1, 1, 4], [41, 15, 4, 1], [31, 7, 1, 4], [9, 20, 4, 1], [18, 20, 4, 1], [15, 28, 1, 4], [40, 20, 4, 1]]
separation: 0.8
patience: 9.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [7.21, 6.59], end: [7.37, 1.65], speed: 0.81, shortfall: 0.0, pose_noise: 0.0, battery: {range: 71.88, charge: 0.75, drain: 1.16, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [4.61, 1.58], speed: 1.25, shortfall: 0.1, pose_noise: 0.01, battery: {range: 88.01, charge: 0.5, drain: 1.16, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.03, surface: 0.05, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [1.56, 5.64], end: [8.37, 5.33], speed: 1.59, shortfall: 0.1, pose_noise: 0.0, battery: {range: 81.18, charge: 0.38, drain: 1.08, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.01, sag: 0.05, surface: 0.06, glitches: 7, counts_to_100: true, has_status: true}}}
  - {start: [3.43, 1.48], returns: true, speed: 1.65, shortfall: 0.0, pose_noise: 0.03, has_driver: true, battery: {range: 101.09, charge: 0.72, drain: 1.18, idle_drain: 0.0001, limit: 0.8, gauge: {interval: 5, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: true}}}
  - {start: [0.99, 2.15], speed: 1.02, shortfall: 0.29, pose_noise: 0.01, battery: {range: 73.93, charge: 0.41, drain: 1.09, idle_drain: 0.0001, limit: 0.8, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [2.12, 1.2], end: [1.36, 0.62], joins_later: true, speed: 1.9, shortfall: 0.0, pose_noise: 0.0, battery: {range: 92.74, charge: 0.52, drain: 1.01, idle_drain: 0.0, limit: 1.0, gauge: {interval: 1, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
goals:
  - {at: [4.06, 1.37], wait: 0.0}
  - {at: [0.56, 5.79], wait: 0.0}
  - {at: [5.13, 1.03], wait: 0.0}
  - {at: [6.62, 3.52], wait: 0.0}
  - {at: [5.11, 4.86], wait: 0.0}
chargers:
  - {at: [5.8, 4.52], delay: 0.0}
  - {at: [2.41, 3.6], dock: [2.46, 3.46], delay: 3.0}
  - {at: [3.45, 6.42], delay: 3.0}
charge_time: 20.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [2.37, {kind: resume}]
  - [11.57, {kind: resume}]
  - [12.4, {kind: resume_robot, robot: 2}]
  - [15.83, {kind: add_goal, at: [1.08, 1.99]}]
  - [20.96, {kind: stall, robot: 3, seconds: 6.63}]
  - [31.22, {kind: wild_pose, robot: 0}]
  - [36.86, {kind: stall, robot: 0, seconds: 18.38}]
  - [37.66, {kind: resume}]
  - [40.2, {kind: wild_pose, robot: 3}]
  - [41.07, {kind: add_goal, at: [8.57, 2.51]}]
  - [47.34, {kind: join, robot: 5}]
  - [53.12, {kind: swerve, robot: 5, by: [-0.5, -0.16]}]
  - [55.87, {kind: add_goal, at: [3.5, 1.6]}]
trouble_ends: 60.0
noise_seed: 692
