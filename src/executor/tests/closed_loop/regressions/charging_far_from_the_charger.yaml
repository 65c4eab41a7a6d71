# A robot that is offline drives on for two metres after it has begun to charge. It must be sent
# back to the charger.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[4, 15, 4, 1], [17, 15, 4, 1], [37, 15, 4, 1], [7, 21, 4, 1], [18, 21, 4, 1], [36, 21, 4, 1], [31, 25, 1, 4]]
separation: 0.0
patience: 4.0
inflation_radius: 0.5
battery_reserve: 0.1
robots:
  - {start: [7.72, 5.51], speed: 1.61, shortfall: 0.1, pose_noise: 0.05, has_driver: true, battery: {range: 83.7, charge: 0.57, drain: 1.12, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 5, resolution: 0.05, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: true, has_status: true}}}
goals:
  - {at: [8.23, 0.77], wait: 0.0}
  - {at: [3.86, 1.59], wait: 15.0}
  - {at: [5.1, 5.18], wait: 0.0}
  - {at: [6.7, 6.21], wait: 0.0}
  - {at: [2.3, 2.14], wait: 15.0}
  - {at: [2.43, 6.11], wait: 0.0}
chargers:
  - {at: [2.86, 3.81], delay: 3.0}
charge_time: 20.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [1.48, {kind: stall, robot: 0, seconds: 2.57}]
  - [6.58, {kind: offline, robot: 0, seconds: 4.87}]
  - [9.38, {kind: restart}]
  - [14.75, {kind: resume}]
  - [23.23, {kind: silent, robot: 0, seconds: 2.87}]
  - [25.7, {kind: silent, robot: 0, seconds: 14.99}]
  - [26.45, {kind: restart}]
  - [31.65, {kind: stall, robot: 0, seconds: 2.21}]
  - [36.43, {kind: resume}]
  - [36.82, {kind: resume}]
  - [39.87, {kind: deaf, robot: 0, seconds: 2.12}]
  - [42.26, {kind: add_goal, at: [0.61, 6.3]}]
  - [47.78, {kind: restart}]
trouble_ends: 60.0
noise_seed: 358
