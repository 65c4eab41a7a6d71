# A robot at its end is sent to top up, loses its radio, drives off unseen and is paused. It must
# not count as being at its end.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[4, 15, 4, 1], [22, 15, 4, 1], [15, 7, 1, 4], [34, 15, 4, 1], [31, 6, 1, 4], [6, 21, 4, 1], [25, 21, 4, 1], [15, 32, 1, 4], [42, 21, 4, 1], [31, 32, 1, 4]]
separation: 0.8
patience: 5.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [3.04, 3.57], returns: true, speed: 1.4, shortfall: 0.29, pose_noise: 0.0, battery: {range: 90.7, charge: 0.52, drain: 1.17, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 1, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: false}}}
  - {start: [8.83, 1.69], end: [5.22, 4.72], speed: 1.31, shortfall: 0.29, pose_noise: 0.0, battery: {range: 86.34, charge: 0.45, drain: 1.18, idle_drain: 0.0, limit: 0.8, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.04, surface: 0.04, glitches: 7, counts_to_100: false, has_status: true}}}
goals:
  - {at: [8.24, 0.43], robot: 0, wait: 0.0}
  - {at: [1.45, 6.04], robot: 0, wait: 0.0}
  - {at: [4.98, 1.92], robot: 0, wait: 0.0}
  - {at: [8.74, 5.82], robot: 1, wait: 0.0}
chargers:
  - {at: [1.09, 1.49], delay: 0.0}
  - {at: [6.63, 6.53], delay: 0.5}
  - {at: [1.65, 5.03], delay: 0.5}
charge_time: 60.0
laps: 1
keep_order: false
may_lack_range: false
incidents:
  - [1.0, {kind: driver_down, robot: 0, seconds: 10.1}]
  - [4.27, {kind: offline, robot: 1, seconds: 17.38}]
  - [7.53, {kind: stall, robot: 0, seconds: 16.82}]
  - [19.32, {kind: restart}]
  - [19.97, {kind: resume}]
  - [24.28, {kind: add_goal, at: [2.63, 1.42]}]
  - [30.19, {kind: resume}]
  - [36.08, {kind: stall, robot: 0, seconds: 18.99}]
  - [43.99, {kind: resume}]
  - [51.95, {kind: offline, robot: 0, seconds: 5.81}]
  - [56.56, {kind: pause_robot, robot: 0}]
  - [59.83, {kind: resume_robot, robot: 1}]
trouble_ends: 60.0
noise_seed: 267
