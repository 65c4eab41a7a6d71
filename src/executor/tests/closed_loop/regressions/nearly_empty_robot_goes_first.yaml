# Five robots queue for one charger. One is into its reserve, and its coarse gauge hides that it
# drains while it waits.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[4, 15, 4, 1], [23, 15, 4, 1], [15, 6, 1, 4], [41, 15, 4, 1], [9, 21, 4, 1], [17, 21, 4, 1], [36, 21, 4, 1]]
separation: 0.8
patience: 9.0
inflation_radius: 0.5
battery_reserve: 0.15
robots:
  - {start: [7.95, 4.89], returns: true, speed: 1.16, shortfall: 0.25, pose_noise: 0.05, battery: {range: 87.64, charge: 0.42, drain: 1.09, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: false}}}
  - {start: [5.69, 2.15], speed: 1.88, shortfall: 0.29, pose_noise: 0.05, battery: {range: 75.85, charge: 0.51, drain: 1.14, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [1.14, 2.29], returns: true, speed: 1.89, shortfall: 0.29, pose_noise: 0.05, battery: {range: 84.27, charge: 0.36, drain: 1.1, idle_drain: 0.0, limit: 0.8, gauge: {interval: 5, resolution: 0.05, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [4.86, 6.08], speed: 1.51, shortfall: 0.0, pose_noise: 0.0, battery: {range: 85.29, charge: 0.42, drain: 1.0, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: false}}}
  - {start: [7.71, 1.14], speed: 1.1, shortfall: 0.0, pose_noise: 0.05, battery: {range: 101.69, charge: 0.41, drain: 1.07, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.04, surface: 0.05, glitches: 23, counts_to_100: true, has_status: true}}}
goals:
  - {at: [8.2, 5.07], wait: 0.0}
  - {at: [0.78, 1.1], wait: 0.0}
  - {at: [7.02, 5.99], wait: 0.0}
  - {at: [3.92, 6.41], wait: 0.0}
  - {at: [1.26, 3.42], wait: 0.0}
  - {at: [3.48, 5.43], wait: 2.0}
chargers:
  - {at: [1.26, 5.69], dock: [1.25, 6.140000000000001], delay: 3.0}
charge_time: 60.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [1.08, {kind: pause}]
  - [11.54, {kind: add_goal, at: [0.49, 4.91]}]
  - [14.17, {kind: wild_pose, robot: 2}]
  - [18.49, {kind: add_goal, at: [8.94, 5.44]}]
  - [20.91, {kind: stall, robot: 3, seconds: 12.08}]
  - [25.04, {kind: add_goal, at: [4.77, 0.68]}]
  - [26.64, {kind: resume}]
  - [29.22, {kind: deaf, robot: 3, seconds: 11.43}]
  - [33.18, {kind: resume}]
  - [33.4, {kind: break_down, robot: 4}]
  - [35.16, {kind: driver_down, robot: 0, seconds: 7.95}]
  - [35.67, {kind: resume_robot, robot: 2}]
  - [40.41, {kind: silent, robot: 3, seconds: 6.14}]
  - [45.14, {kind: stall, robot: 4, seconds: 14.42}]
  - [50.89, {kind: deaf, robot: 2, seconds: 8.44}]
  - [53.26, {kind: resume}]
  - [55.78, {kind: resume_robot, robot: 2}]
trouble_ends: 60.0
noise_seed: 222
