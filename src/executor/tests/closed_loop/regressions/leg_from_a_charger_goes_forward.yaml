# A robot with a driver starts at its charger, and is replanned there. Its next leg must not begin
# with a step back.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[6, 15, 4, 1], [25, 15, 4, 1], [34, 15, 4, 1], [10, 21, 4, 1], [19, 21, 4, 1], [42, 21, 4, 1], [31, 26, 1, 4]]
separation: 0.8
patience: 7.0
inflation_radius: 0.5
battery_reserve: 0.15
robots:
  - {start: [5.33, 1.54], end: [8.06, 5.38], speed: 2.0, shortfall: 0.1, pose_noise: 0.0, has_driver: true, battery: {range: 95.47, charge: 0.46, drain: 1.05, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.0001, noise: 0.0, sag: 0.02, surface: 0.04, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [5.16, 6.49], returns: true, speed: 0.96, shortfall: 0.1, pose_noise: 0.0, battery: {range: 94.81, charge: 0.38, drain: 1.11, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: false}}}
  - {start: [7.54, 1.38], speed: 1.96, shortfall: 0.29, pose_noise: 0.05, battery: {range: 73.08, charge: 0.53, drain: 1.1, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [8.62, 4.02], returns: true, speed: 1.96, shortfall: 0.1, pose_noise: 0.01, battery: {range: 70.18, charge: 0.71, drain: 1.11, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.0001, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: true, has_status: true}}}
  - {start: [7.25, 6.98], speed: 1.5, shortfall: 0.0, pose_noise: 0.03, battery: {range: 92.74, charge: 0.36, drain: 1.18, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 5, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: true, has_status: false}}}
  - {start: [0.51, 3.44], end: [2.71, 4.84], joins_later: true, speed: 1.35, shortfall: 0.25, pose_noise: 0.05, battery: {range: 101.88, charge: 0.79, drain: 1.01, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 5, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: true, has_status: false}}}
goals:
  - {at: [7.08, 0.43], robot: 3, wait: 0.0}
  - {at: [8.75, 2.65], robot: 0, wait: 0.0}
  - {at: [4.72, 0.61], robot: 1, wait: 0.0}
  - {at: [0.86, 5.18], robot: 1, wait: 15.0}
  - {at: [7.29, 2.63], robot: 3, wait: 0.0}
  - {at: [1.98, 1.85], robot: 3, wait: 0.0}
chargers:
  - {at: [0.87, 5.91], dock: [1.3599999999999999, 5.99], delay: 0.0}
  - {at: [2.15, 2.14], delay: 0.5}
  - {at: [6.09, 3.42], delay: 3.0}
charge_time: 10.0
laps: 1
keep_order: false
may_lack_range: false
incidents:
  - [6.22, {kind: wild_pose, robot: 2}]
  - [7.35, {kind: resume}]
  - [9.59, {kind: driver_down, robot: 1, seconds: 4.25}]
  - [11.92, {kind: silent, robot: 1, seconds: 17.0}]
  - [13.96, {kind: resume}]
  - [15.35, {kind: restart}]
  - [18.41, {kind: join, robot: 5}]
  - [22.15, {kind: stall, robot: 5, seconds: 2.36}]
  - [24.9, {kind: resume_robot, robot: 3}]
  - [31.37, {kind: add_goal, at: [3.97, 4.93]}]
  - [31.78, {kind: swerve, robot: 3, by: [-0.07, 0.46]}]
  - [32.35, {kind: silent, robot: 5, seconds: 18.0}]
  - [32.81, {kind: stall, robot: 1, seconds: 4.36}]
  - [38.13, {kind: withdraw, robot: 4}]
  - [42.41, {kind: offline, robot: 3, seconds: 14.08}]
  - [43.86, {kind: offline, robot: 0, seconds: 1.05}]
  - [48.46, {kind: deaf, robot: 5, seconds: 17.87}]
  - [50.46, {kind: resume}]
  - [55.11, {kind: withdraw, robot: 1}]
trouble_ends: 60.0
noise_seed: 217
