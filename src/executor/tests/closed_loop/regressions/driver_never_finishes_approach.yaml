# A robot docks at a dead charger before its driver has reported its arrival. The charger must still
# be found out.
site:
  size: [47, 37]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 21, 47, 1], [15, 22, 1, 15], [31, 22, 1, 15], [0, 0, 47, 1], [0, 36, 47, 1], [0, 0, 1, 37], [46, 0, 1, 37]]
  doors: [[7, 15, 4, 1], [23, 15, 4, 1], [38, 15, 4, 1], [31, 2, 1, 4], [6, 21, 4, 1], [18, 21, 4, 1], [39, 21, 4, 1]]
separation: 0.0
patience: 14.0
inflation_radius: 0.0
battery_reserve: 0.3
robots:
  - {start: [1.64, 4.97], returns: true, speed: 1.55, shortfall: 0.0, pose_noise: 0.03, has_driver: true, battery: {range: 141.08, charge: 0.58, drain: 1.15, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 5, resolution: 0.0001, noise: 0.01, sag: 0.01, surface: 0.06, glitches: 0, counts_to_100: false, has_status: false}}}
goals:
  - {at: [3.85, 2.24], robot: 0, wait: 0.0}
  - {at: [4.58, 0.76], robot: 0, wait: 0.0}
  - {at: [4.17, 4.29], robot: 0, wait: 2.0}
chargers:
  - {at: [7.08, 5.75], dock: [6.78, 5.43], delay: 0.0}
  - {at: [8.17, 3.58], dock: [7.609999999999999, 3.88], delay: 0.0, is_dead: true}
charge_time: 60.0
laps: 3
keep_order: true
may_lack_range: false
incidents:
  - [2.66, {kind: add_goal, at: [5.83, 6.01]}]
  - [3.44, {kind: driver_down, robot: 0, seconds: 5.68}]
  - [7.52, {kind: offline, robot: 0, seconds: 7.3}]
  - [12.73, {kind: restart}]
  - [13.65, {kind: wild_pose, robot: 0}]
  - [24.22, {kind: resume}]
  - [29.37, {kind: stall, robot: 0, seconds: 12.14}]
  - [31.71, {kind: add_goal, at: [7.98, 4.92]}]
  - [37.31, {kind: resume}]
  - [42.89, {kind: offline, robot: 0, seconds: 15.1}]
  - [52.49, {kind: silent, robot: 0, seconds: 4.81}]
  - [56.34, {kind: wild_pose, robot: 0}]
  - [56.99, {kind: pause}]
trouble_ends: 60.0
noise_seed: 145
