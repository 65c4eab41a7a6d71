# A robot is stuck beside a charger. No other robot may be sent to a free cell in that charger's
# place.
site:
  size: [47, 38]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 22, 47, 1], [15, 23, 1, 15], [31, 23, 1, 15], [0, 0, 47, 1], [0, 37, 47, 1], [0, 0, 1, 38], [46, 0, 1, 38]]
  doors: [[8, 15, 4, 1], [21, 15, 4, 1], [15, 9, 1, 4], [40, 15, 4, 1], [8, 22, 4, 1], [22, 22, 4, 1], [33, 22, 4, 1], [31, 25, 1, 4]]
separation: 0.8
patience: 11.0
inflation_radius: 0.0
battery_reserve: 0.15
robots:
  - {start: [5.49, 3.66], speed: 1.62, shortfall: 0.0, pose_noise: 0.0, battery: {range: 93.28, charge: 0.48, drain: 1.14, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.05, surface: 0.06, glitches: 7, counts_to_100: false, has_status: false}}}
  - {start: [0.55, 0.4], returns: true, speed: 1.59, shortfall: 0.25, pose_noise: 0.0, battery: {range: 73.37, charge: 0.49, drain: 1.01, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 1, resolution: 0.0001, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: false}}}
  - {start: [5.49, 6.75], returns: true, speed: 1.68, shortfall: 0.25, pose_noise: 0.05, has_driver: true, battery: {range: 104.26, charge: 0.76, drain: 1.03, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.0001, noise: 0.01, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: true}}}
goals:
  - {at: [0.98, 1.32], wait: 0.0}
  - {at: [7.64, 7.1], wait: 0.0}
  - {at: [6.76, 1.02], wait: 15.0}
  - {at: [5.39, 1.53], wait: 0.0}
  - {at: [8.79, 3.43], wait: 0.0}
chargers:
  - {at: [7.94, 7.13], dock: [8.200000000000001, 6.78], delay: 0.5}
charge_time: 10.0
laps: 2
keep_order: false
may_lack_range: false
incidents:
  - [0.15, {kind: offline, robot: 0, seconds: 0.7}]
  - [5.17, {kind: offline, robot: 2, seconds: 16.91}]
  - [7.68, {kind: resume}]
  - [12.18, {kind: stall, robot: 2, seconds: 18.52}]
  - [17.83, {kind: resume}]
  - [27.69, {kind: stall, robot: 0, seconds: 14.5}]
  - [28.26, {kind: restart}]
  - [30.02, {kind: pause}]
  - [34.36, {kind: offline, robot: 1, seconds: 14.22}]
  - [34.77, {kind: resume}]
  - [35.17, {kind: stall, robot: 0, seconds: 3.63}]
  - [37.46, {kind: resume_robot, robot: 2}]
  - [42.43, {kind: stall, robot: 1, seconds: 2.2}]
  - [44.15, {kind: stall, robot: 1, seconds: 16.41}]
  - [49.66, {kind: resume_robot, robot: 0}]
  - [55.79, {kind: pause}]
  - [57.4, {kind: resume}]
  - [59.42, {kind: resume}]
trouble_ends: 60.0
noise_seed: 939
