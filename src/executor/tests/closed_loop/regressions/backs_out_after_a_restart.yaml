# The node restarts while a robot is in a shallow dock. The way back to where the robot had stopped
# must stay reserved.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15], [0, 0, 47, 1], [0, 40, 47, 1], [0, 0, 1, 41], [46, 0, 1, 41]]
  doors: [[1, 15, 4, 1], [23, 15, 4, 1], [36, 15, 4, 1], [31, 5, 1, 4], [4, 25, 4, 1], [18, 25, 4, 1], [15, 35, 1, 4], [36, 25, 4, 1]]
separation: 0.8
patience: 13.0
inflation_radius: 0.0
battery_reserve: 0.1
robots:
  - {start: [3.75, 4.27], returns: true, speed: 1.96, shortfall: 0.0, pose_noise: 0.01, battery: {range: 96.35, charge: 0.8, drain: 1.18, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: false}}}
  - {start: [2.43, 6.9], end: [4.9, 1.08], speed: 2.0, shortfall: 0.25, pose_noise: 0.0, battery: {range: 83.42, charge: 0.7, drain: 1.02, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [2.12, 3.82], returns: true, speed: 1.35, shortfall: 0.25, pose_noise: 0.03, has_driver: true, battery: {range: 85.94, charge: 0.64, drain: 1.16, idle_drain: 0.0001, limit: 0.8, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: true, has_status: false}}}
goals:
  - {at: [2.74, 1.73], robot: 1, wait: 2.0}
  - {at: [3.68, 2.44], robot: 1, wait: 0.0}
  - {at: [8.69, 0.61], robot: 0, wait: 0.0}
  - {at: [7.79, 2.4], robot: 0, wait: 0.0}
chargers:
  - {at: [8.35, 4.74], dock: [8.24, 4.7], delay: 3.0}
charge_time: 10.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [2.14, {kind: resume}]
  - [10.54, {kind: restart}]
  - [12.63, {kind: resume}]
  - [14.69, {kind: offline, robot: 2, seconds: 14.16}]
  - [19.81, {kind: resume}]
  - [22.75, {kind: stall, robot: 2, seconds: 16.9}]
  - [26.19, {kind: swerve, robot: 0, by: [-0.32, -0.22]}]
  - [31.23, {kind: resume}]
  - [36.56, {kind: restart}]
  - [41.88, {kind: restart}]
  - [45.62, {kind: resume_robot, robot: 1}]
  - [48.06, {kind: restart}]
  - [48.87, {kind: restart}]
  - [53.4, {kind: offline, robot: 1, seconds: 15.91}]
  - [54.64, {kind: pause_robot, robot: 2}]
  - [58.86, {kind: resume}]
trouble_ends: 60.0
noise_seed: 132
