# A deaf robot drives past its only charger, and stops within the docking distance.
site:
  size: [47, 36]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 20, 47, 1], [15, 21, 1, 15], [31, 21, 1, 15], [0, 0, 47, 1], [0, 35, 47, 1], [0, 0, 1, 36], [46, 0, 1, 36]]
  doors: [[9, 15, 4, 1], [24, 15, 4, 1], [15, 8, 1, 4], [40, 15, 4, 1], [10, 20, 4, 1], [26, 20, 4, 1], [39, 20, 4, 1], [31, 30, 1, 4]]
separation: 0.0
patience: 9.0
inflation_radius: 0.0
battery_reserve: 0.1
robots:
  - {start: [7.67, 6.65], end: [4.1, 5.61], speed: 1.56, shortfall: 0.0, pose_noise: 0.0, battery: {range: 76.77, charge: 0.5, drain: 1.04, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.05, noise: 0.0, sag: 0.05, surface: 0.02, glitches: 23, counts_to_100: false, has_status: true}}}
goals:
  - {at: [2.0, 2.86], robot: 0, wait: 0.0}
  - {at: [4.18, 1.84], robot: 0, wait: 0.0}
  - {at: [7.06, 2.38], robot: 0, wait: 0.0}
  - {at: [7.41, 2.26], robot: 0, wait: 0.0}
  - {at: [0.91, 2.66], robot: 0, wait: 0.0}
chargers:
  - {at: [4.56, 2.66], delay: 0.5}
charge_time: 10.0
capacity: null
tasks: []
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [4.79, {kind: stall, robot: 0, seconds: 16.93}]
  - [5.18, {kind: stall, robot: 0, seconds: 13.64}]
  - [7.18, {kind: resume}]
  - [8.15, {kind: swerve, robot: 0, by: [-0.14, -0.61]}]
  - [8.93, {kind: add_goal, at: [0.43, 1.56]}]
  - [12.23, {kind: resume}]
  - [13.95, {kind: stall, robot: 0, seconds: 7.61}]
  - [19.53, {kind: stall, robot: 0, seconds: 16.46}]
  - [23.96, {kind: stall, robot: 0, seconds: 16.27}]
  - [24.87, {kind: wild_pose, robot: 0}]
  - [33.8, {kind: resume}]
  - [37.38, {kind: resume}]
  - [40.09, {kind: deaf, robot: 0, seconds: 6.42}]
  - [47.5, {kind: driver_down, robot: 0, seconds: 8.19}]
  - [51.58, {kind: stall, robot: 0, seconds: 18.27}]
trouble_ends: 60.0
noise_seed: 953
