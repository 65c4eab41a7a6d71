# A plan sends an idle robot to a charger for a little charge. It stays to top up, instead of
# docking twice.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15], [0, 0, 47, 1], [0, 40, 47, 1], [0, 0, 1, 41], [46, 0, 1, 41]]
  doors: [[5, 15, 4, 1], [25, 15, 4, 1], [38, 15, 4, 1], [10, 25, 4, 1], [22, 25, 4, 1], [34, 25, 4, 1], [31, 29, 1, 4]]
separation: 0.8
patience: 10.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [8.0, 5.79], returns: true, speed: 1.39, shortfall: 0.1, pose_noise: 0.0, has_driver: true, battery: {range: 93.85, charge: 0.36, drain: 1.16, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [1.8, 3.41], returns: true, speed: 1.3, shortfall: 0.29, pose_noise: 0.03, battery: {range: 104.04, charge: 0.67, drain: 1.17, idle_drain: 0.0003, limit: 0.8, gauge: {interval: 5, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [8.8, 4.19], returns: true, speed: 1.13, shortfall: 0.25, pose_noise: 0.0, has_driver: true, battery: {range: 77.97, charge: 0.74, drain: 1.12, idle_drain: 0.0, limit: 1.0, gauge: {interval: 5, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [8.67, 2.04], speed: 1.31, shortfall: 0.29, pose_noise: 0.01, has_driver: true, battery: {range: 97.41, charge: 0.73, drain: 1.11, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: false}}}
  - {start: [4.76, 6.63], speed: 1.2, shortfall: 0.1, pose_noise: 0.01, battery: {range: 109.46, charge: 0.7, drain: 1.1, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 5, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 7, counts_to_100: true, has_status: true}}}
goals:
  - {at: [3.75, 2.56], wait: 0.0}
  - {at: [4.32, 4.62], wait: 0.0}
  - {at: [2.45, 3.95], wait: 0.0}
  - {at: [5.67, 3.58], wait: 0.0}
  - {at: [4.63, 0.48], wait: 15.0}
  - {at: [8.38, 6.08], wait: 0.0}
chargers:
  - {at: [6.44, 3.67], delay: 3.0}
  - {at: [1.91, 6.03], dock: [1.45, 6.61], delay: 0.5}
charge_time: 10.0
laps: 2
keep_order: false
may_lack_range: false
incidents:
  - [1.69, {kind: add_goal, at: [0.76, 6.96]}]
  - [3.08, {kind: resume}]
  - [4.26, {kind: stall, robot: 0, seconds: 16.19}]
  - [10.01, {kind: resume_robot, robot: 0}]
  - [15.94, {kind: pause}]
  - [21.42, {kind: stall, robot: 1, seconds: 6.7}]
  - [22.44, {kind: driver_down, robot: 0, seconds: 10.21}]
  - [26.77, {kind: resume}]
  - [27.72, {kind: stall, robot: 2, seconds: 4.61}]
  - [33.37, {kind: resume}]
  - [33.84, {kind: resume_robot, robot: 1}]
  - [34.85, {kind: deaf, robot: 0, seconds: 15.67}]
  - [37.54, {kind: restart}]
  - [42.08, {kind: resume}]
  - [46.09, {kind: stall, robot: 0, seconds: 11.5}]
  - [57.13, {kind: resume_robot, robot: 1}]
  - [58.89, {kind: resume}]
  - [59.46, {kind: stall, robot: 1, seconds: 18.91}]
trouble_ends: 60.0
noise_seed: 761
