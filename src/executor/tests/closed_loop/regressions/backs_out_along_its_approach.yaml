# A dock lies at the charger's point, so docking looks like the end of the approach. The robot still
# backs out to where it had stopped.
site:
  size: [47, 36]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 20, 47, 1], [15, 21, 1, 15], [31, 21, 1, 15], [0, 0, 47, 1], [0, 35, 47, 1], [0, 0, 1, 36], [46, 0, 1, 36]]
  doors: [[10, 15, 4, 1], [25, 15, 4, 1], [36, 15, 4, 1], [31, 2, 1, 4], [7, 20, 4, 1], [18, 20, 4, 1], [41, 20, 4, 1]]
separation: 0.8
patience: 6.0
inflation_radius: 0.5
battery_reserve: 0.15
robots:
  - {start: [2.53, 6.24], returns: true, speed: 1.79, shortfall: 0.1, pose_noise: 0.01, battery: {range: 106.09, charge: 0.43, drain: 1.07, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.01, surface: 0.05, glitches: 0, counts_to_100: true, has_status: false}}}
  - {start: [1.62, 2.06], speed: 1.94, shortfall: 0.1, pose_noise: 0.0, battery: {range: 107.3, charge: 0.57, drain: 1.19, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: true, has_status: false}}}
  - {start: [5.28, 2.77], returns: true, speed: 0.8, shortfall: 0.1, pose_noise: 0.0, battery: {range: 74.48, charge: 0.48, drain: 1.18, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.01, surface: 0.04, glitches: 7, counts_to_100: false, has_status: false}}}
goals:
  - {at: [3.81, 6.22], wait: 0.0}
  - {at: [4.01, 4.91], wait: 2.0}
  - {at: [2.75, 6.66], wait: 0.0}
  - {at: [4.24, 6.29], wait: 2.0}
  - {at: [5.37, 0.85], wait: 0.0}
  - {at: [2.76, 5.25], wait: 0.0}
  - {at: [1.77, 0.4], wait: 2.0}
chargers:
  - {at: [7.38, 5.04], dock: [7.38, 5.1], delay: 3.0}
charge_time: 60.0
laps: 2
keep_order: false
may_lack_range: false
incidents:
  - [1.36, {kind: resume}]
  - [3.14, {kind: add_goal, at: [4.05, 0.95]}]
  - [4.97, {kind: stall, robot: 1, seconds: 6.5}]
  - [8.03, {kind: resume}]
  - [9.22, {kind: pause_robot, robot: 2}]
  - [11.08, {kind: stall, robot: 0, seconds: 19.73}]
  - [14.94, {kind: deaf, robot: 2, seconds: 3.39}]
  - [17.44, {kind: resume}]
  - [21.18, {kind: silent, robot: 0, seconds: 10.77}]
  - [22.88, {kind: restart}]
  - [23.44, {kind: offline, robot: 2, seconds: 13.91}]
  - [26.99, {kind: stall, robot: 0, seconds: 7.07}]
  - [31.5, {kind: silent, robot: 1, seconds: 15.42}]
  - [32.89, {kind: resume_robot, robot: 2}]
  - [34.46, {kind: resume}]
  - [36.41, {kind: silent, robot: 2, seconds: 8.25}]
  - [41.23, {kind: restart}]
  - [44.92, {kind: deaf, robot: 1, seconds: 16.33}]
  - [49.31, {kind: resume}]
  - [51.37, {kind: resume}]
  - [52.81, {kind: stall, robot: 0, seconds: 1.51}]
  - [56.13, {kind: stall, robot: 2, seconds: 19.28}]
  - [56.39, {kind: add_goal, at: [6.69, 0.41]}]
  - [57.65, {kind: stall, robot: 1, seconds: 13.34}]
  - [58.18, {kind: deaf, robot: 2, seconds: 17.76}]
  - [59.0, {kind: resume}]
  - [59.65, {kind: driver_down, robot: 1, seconds: 12.06}]
trouble_ends: 60.0
noise_seed: 464
