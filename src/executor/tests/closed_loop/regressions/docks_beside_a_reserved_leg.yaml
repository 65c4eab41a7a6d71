# A charger lies beside the leg of a robot that is stuck. That leg must be withdrawn once another
# robot has docked there.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15]]
  doors: [[1, 15, 4, 1], [26, 15, 4, 1], [15, 10, 1, 4], [42, 15, 4, 1], [9, 25, 4, 1], [20, 25, 4, 1], [41, 25, 4, 1]]
separation: 0.8
patience: 7.0
inflation_radius: 0.0
battery_reserve: 0.1
robots:
  - {start: [7.37, 1.1], returns: true, speed: 1.92, shortfall: 0.0, pose_noise: 0.01, has_driver: true, battery: {range: 87.8, charge: 0.45, drain: 1.15, idle_drain: 0.0001, limit: 0.8, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.03, surface: 0.04, glitches: 0, counts_to_100: true, has_status: false}}}
  - {start: [4.63, 0.46], speed: 1.3, shortfall: 0.1, pose_noise: 0.05, battery: {range: 85.78, charge: 0.49, drain: 1.14, idle_drain: 0.0003, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
goals:
  - {at: [4.31, 6.73], wait: 0.0}
  - {at: [3.94, 1.22], wait: 0.0}
chargers:
  - {at: [8.31, 3.72], dock: [8.08, 3.81], delay: 0.0}
  - {at: [5.93, 4.28], dock: [6.09, 3.7300000000000004], delay: 0.5}
charge_time: 60.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [0.04, {kind: stall, robot: 0, seconds: 8.48}]
  - [5.09, {kind: stall, robot: 0, seconds: 4.03}]
  - [5.98, {kind: resume}]
  - [8.97, {kind: restart}]
  - [13.52, {kind: driver_down, robot: 1, seconds: 17.6}]
  - [19.29, {kind: offline, robot: 1, seconds: 2.26}]
  - [20.17, {kind: deaf, robot: 0, seconds: 19.01}]
  - [24.78, {kind: offline, robot: 0, seconds: 16.49}]
  - [30.76, {kind: withdraw, robot: 0}]
  - [31.58, {kind: resume_robot, robot: 0}]
  - [36.16, {kind: withdraw, robot: 1}]
  - [40.0, {kind: resume}]
  - [41.37, {kind: pause}]
  - [42.24, {kind: resume}]
  - [45.91, {kind: withdraw, robot: 0}]
  - [51.75, {kind: add_goal, at: [1.29, 2.52]}]
trouble_ends: 60.0
noise_seed: 24
