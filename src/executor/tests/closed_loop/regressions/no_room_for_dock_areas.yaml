# No schedule has room for the dock areas. The others must still keep clear of a robot once it is
# charging.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[4, 15, 4, 1], [17, 15, 4, 1], [37, 15, 4, 1], [5, 21, 4, 1], [22, 21, 4, 1], [15, 26, 1, 4], [36, 21, 4, 1], [31, 28, 1, 4]]
separation: 0.8
patience: 4.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [4.04, 1.23], returns: true, speed: 1.64, shortfall: 0.29, pose_noise: 0.05, has_driver: true, battery: {range: 81.72, charge: 0.68, drain: 1.18, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: true}}}
  - {start: [1.29, 2.41], returns: true, speed: 1.93, shortfall: 0.1, pose_noise: 0.03, battery: {range: 84.89, charge: 0.65, drain: 1.04, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.01, sag: 0.03, surface: 0.06, glitches: 7, counts_to_100: true, has_status: true}}}
  - {start: [6.69, 1.03], speed: 1.63, shortfall: 0.29, pose_noise: 0.0, battery: {range: 100.92, charge: 0.53, drain: 1.18, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.03, surface: 0.03, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [1.7, 3.62], returns: true, speed: 1.94, shortfall: 0.0, pose_noise: 0.03, has_driver: true, battery: {range: 98.33, charge: 0.42, drain: 1.09, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 5, resolution: 0.0001, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [2.3, 5.92], speed: 0.96, shortfall: 0.29, pose_noise: 0.03, battery: {range: 94.58, charge: 0.37, drain: 1.0, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: false}}}
  - {start: [8.84, 1.9], joins_later: true, speed: 1.54, shortfall: 0.0, pose_noise: 0.0, battery: {range: 108.3, charge: 0.67, drain: 1.15, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.0001, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: false, has_status: false}}}
goals:
  - {at: [2.33, 0.87], robot: 2, wait: 0.0}
  - {at: [5.1, 0.73], wait: 0.0}
  - {at: [7.05, 0.55], robot: 4, wait: 2.0}
  - {at: [2.39, 2.25], wait: 15.0}
  - {at: [5.63, 1.39], robot: 3, wait: 0.0}
  - {at: [1.73, 1.11], robot: 1, wait: 0.0}
  - {at: [2.22, 1.71], robot: 2, wait: 15.0}
chargers:
  - {at: [5.02, 5.55], dock: [4.989999999999999, 5.7299999999999995], delay: 0.0}
  - {at: [7.5, 6.59], delay: 3.0}
charge_time: 10.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [4.75, {kind: driver_down, robot: 4, seconds: 12.79}]
  - [10.0, {kind: resume}]
  - [11.14, {kind: swerve, robot: 1, by: [0.36, 0.09]}]
  - [13.77, {kind: offline, robot: 1, seconds: 12.38}]
  - [18.83, {kind: offline, robot: 1, seconds: 3.44}]
  - [20.41, {kind: add_goal, at: [3.88, 2.32]}]
  - [25.25, {kind: resume}]
  - [27.6, {kind: resume}]
  - [27.96, {kind: join, robot: 5}]
  - [32.45, {kind: stall, robot: 1, seconds: 6.9}]
  - [37.43, {kind: resume}]
  - [40.42, {kind: resume_robot, robot: 5}]
  - [52.3, {kind: break_down, robot: 3}]
  - [52.41, {kind: silent, robot: 2, seconds: 12.56}]
trouble_ends: 60.0
noise_seed: 323
