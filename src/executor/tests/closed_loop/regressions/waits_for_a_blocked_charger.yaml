# A robot breaks down at the only charger while another is on its way to top up. That one is too low
# to go home and come again.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15], [0, 0, 47, 1], [0, 40, 47, 1], [0, 0, 1, 41], [46, 0, 1, 41]]
  doors: [[9, 15, 4, 1], [19, 15, 4, 1], [15, 3, 1, 4], [33, 15, 4, 1], [31, 3, 1, 4], [8, 25, 4, 1], [23, 25, 4, 1], [38, 25, 4, 1], [31, 29, 1, 4]]
separation: 0.8
patience: 6.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [4.45, 3.83], end: [4.57, 6.47], speed: 1.48, shortfall: 0.29, pose_noise: 0.03, battery: {range: 75.0, charge: 0.37, drain: 1.15, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 5, resolution: 0.05, noise: 0.0, sag: 0.02, surface: 0.04, glitches: 23, counts_to_100: false, has_status: true}}}
  - {start: [7.69, 6.41], returns: true, speed: 0.89, shortfall: 0.29, pose_noise: 0.0, has_driver: true, battery: {range: 77.63, charge: 0.48, drain: 1.05, idle_drain: 0.0, limit: 1.0, gauge: {interval: 1, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [5.96, 2.09], end: [8.68, 2.72], speed: 1.42, shortfall: 0.1, pose_noise: 0.05, has_driver: true, battery: {range: 76.22, charge: 0.54, drain: 1.13, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.05, noise: 0.0, sag: 0.03, surface: 0.04, glitches: 0, counts_to_100: true, has_status: true}}}
  - {start: [4.17, 1.81], returns: true, speed: 1.2, shortfall: 0.25, pose_noise: 0.0, battery: {range: 95.44, charge: 0.65, drain: 1.07, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.05, noise: 0.0, sag: 0.01, surface: 0.03, glitches: 0, counts_to_100: true, has_status: false}}}
  - {start: [5.98, 7.25], speed: 1.89, shortfall: 0.25, pose_noise: 0.01, battery: {range: 88.48, charge: 0.73, drain: 1.18, idle_drain: 0.0, limit: 0.8, gauge: {interval: 1, resolution: 0.01, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: true, has_status: false}}}
  - {start: [0.61, 4.16], returns: true, joins_later: true, speed: 1.83, shortfall: 0.1, pose_noise: 0.05, has_driver: true, battery: {range: 73.71, charge: 0.5, drain: 1.16, idle_drain: 0.0, limit: 0.8, gauge: {interval: 1, resolution: 0.0001, noise: 0.0, sag: 0.05, surface: 0.07, glitches: 7, counts_to_100: false, has_status: false}}}
goals:
  - {at: [2.26, 2.63], robot: 1, wait: 0.0}
  - {at: [1.66, 2.67], robot: 2, wait: 0.0}
chargers:
  - {at: [2.57, 7.7], dock: [2.63, 7.11], delay: 0.0}
charge_time: 10.0
laps: 1
keep_order: false
may_lack_range: false
incidents:
  - [2.54, {kind: stall, robot: 3, seconds: 6.1}]
  - [4.62, {kind: add_goal, at: [0.82, 2.27]}]
  - [7.41, {kind: restart}]
  - [12.08, {kind: resume}]
  - [21.41, {kind: stall, robot: 4, seconds: 8.31}]
  - [28.33, {kind: stall, robot: 4, seconds: 13.16}]
  - [28.73, {kind: break_down, robot: 1}]
  - [31.23, {kind: resume}]
  - [37.04, {kind: wild_pose, robot: 1}]
  - [39.15, {kind: add_goal, at: [1.04, 2.12]}]
  - [43.83, {kind: resume}]
  - [50.23, {kind: resume_robot, robot: 1}]
  - [52.96, {kind: stall, robot: 1, seconds: 3.28}]
  - [53.84, {kind: join, robot: 5}]
  - [54.36, {kind: stall, robot: 0, seconds: 9.83}]
  - [57.8, {kind: offline, robot: 0, seconds: 8.7}]
trouble_ends: 60.0
noise_seed: 533
