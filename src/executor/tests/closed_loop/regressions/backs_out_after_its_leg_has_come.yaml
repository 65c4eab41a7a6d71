# A dock lies so near the approach that the robot seems not to have docked. It gets its leg at once,
# and then backs out to where it had stopped.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[5, 15, 4, 1], [17, 15, 4, 1], [38, 15, 4, 1], [31, 9, 1, 4], [8, 21, 4, 1], [22, 21, 4, 1], [40, 21, 4, 1]]
separation: 0.8
patience: 8.0
inflation_radius: 0.5
battery_reserve: 0.15
robots:
  - {start: [7.34, 4.97], returns: true, speed: 0.98, shortfall: 0.0, pose_noise: 0.0, has_driver: true, battery: {range: 106.77, charge: 0.35, drain: 1.12, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 1, resolution: 0.0001, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [4.07, 4.63], returns: true, speed: 1.71, shortfall: 0.0, pose_noise: 0.0, battery: {range: 97.51, charge: 0.74, drain: 1.11, idle_drain: 0.0001, limit: 0.8, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: true, has_status: false}}}
  - {start: [5.59, 5.78], speed: 1.93, shortfall: 0.0, pose_noise: 0.0, battery: {range: 94.33, charge: 0.41, drain: 1.14, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: true, has_status: true}}}
  - {start: [2.12, 6.59], speed: 1.54, shortfall: 0.29, pose_noise: 0.01, battery: {range: 85.41, charge: 0.53, drain: 1.1, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.0001, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: false}}}
goals:
  - {at: [5.99, 0.97], wait: 0.0}
  - {at: [6.4, 3.45], robot: 2, wait: 0.0}
  - {at: [1.99, 5.42], robot: 3, wait: 0.0}
  - {at: [7.57, 4.81], wait: 0.0}
  - {at: [7.49, 1.52], robot: 3, wait: 0.0}
  - {at: [5.43, 0.73], robot: 1, wait: 0.0}
  - {at: [4.3, 0.67], robot: 2, wait: 0.0}
chargers:
  - {at: [0.64, 3.85], dock: [0.62, 3.52], delay: 3.0}
  - {at: [5.02, 2.04], dock: [5.14, 1.96], delay: 0.5}
charge_time: 60.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [0.89, {kind: add_goal, at: [3.19, 3.67]}]
  - [2.65, {kind: pause}]
  - [8.34, {kind: driver_down, robot: 3, seconds: 8.94}]
  - [13.49, {kind: resume}]
  - [14.8, {kind: deaf, robot: 1, seconds: 4.8}]
  - [16.32, {kind: add_goal, at: [7.18, 1.97]}]
  - [17.15, {kind: stall, robot: 3, seconds: 9.45}]
  - [20.28, {kind: stall, robot: 0, seconds: 17.4}]
  - [24.6, {kind: stall, robot: 1, seconds: 10.63}]
  - [34.91, {kind: pause_robot, robot: 3}]
  - [39.44, {kind: resume}]
  - [42.73, {kind: resume}]
  - [47.12, {kind: break_down, robot: 0}]
  - [51.36, {kind: resume}]
  - [56.87, {kind: swerve, robot: 0, by: [-0.16, 0.18]}]
  - [58.52, {kind: stall, robot: 0, seconds: 19.29}]
trouble_ends: 60.0
noise_seed: 746
