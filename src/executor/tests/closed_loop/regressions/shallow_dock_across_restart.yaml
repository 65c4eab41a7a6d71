# The node restarts while a robot is in a dock within reached_radius of its charger's point. The
# robot still needs time to undock.
site:
  size: [47, 41]
  walls: [[0, 15, 47, 1], [15, 0, 1, 15], [31, 0, 1, 15], [0, 25, 47, 1], [15, 26, 1, 15], [31, 26, 1, 15], [0, 0, 47, 1], [0, 40, 47, 1], [0, 0, 1, 41], [46, 0, 1, 41]]
  doors: [[7, 15, 4, 1], [24, 15, 4, 1], [15, 5, 1, 4], [39, 15, 4, 1], [7, 25, 4, 1], [24, 25, 4, 1], [41, 25, 4, 1], [31, 32, 1, 4]]
separation: 0.8
patience: 11.0
inflation_radius: 0.0
battery_reserve: 0.1
robots:
  - {start: [7.57, 5.79], end: [3.32, 4.49], speed: 1.99, shortfall: 0.1, pose_noise: 0.01, battery: {range: 91.57, charge: 0.62, drain: 1.08, idle_drain: 0.0001, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 0, counts_to_100: false, has_status: true}}}
  - {start: [0.8, 4.13], speed: 1.09, shortfall: 0.25, pose_noise: 0.0, battery: {range: 77.26, charge: 0.67, drain: 1.05, idle_drain: 0.0, limit: 0.8, gauge: {interval: 1, resolution: 0.05, noise: 0.0, sag: 0.0, surface: 0.0, glitches: 23, counts_to_100: false, has_status: false}}}
  - {start: [1.85, 7.47], end: [1.3, 6.69], speed: 1.96, shortfall: 0.29, pose_noise: 0.03, has_driver: true, battery: {range: 91.81, charge: 0.47, drain: 1.15, idle_drain: 0.0, limit: 1.0, gauge: {interval: 10, resolution: 0.01, noise: 0.01, sag: 0.02, surface: 0.05, glitches: 7, counts_to_100: false, has_status: false}}}
goals:
  - {at: [1.23, 0.51], wait: 0.0}
  - {at: [4.26, 1.83], wait: 0.0}
  - {at: [6.29, 3.53], wait: 0.0}
  - {at: [6.5, 6.62], wait: 0.0}
  - {at: [5.49, 0.85], wait: 0.0}
  - {at: [2.52, 1.52], wait: 15.0}
chargers:
  - {at: [4.76, 1.38], dock: [5.04, 1.3599999999999999], delay: 0.5}
  - {at: [4.11, 6.58], dock: [3.58, 6.75], delay: 0.5}
  - {at: [2.59, 2.45], delay: 3.0}
charge_time: 60.0
laps: 3
keep_order: false
may_lack_range: false
incidents:
  - [1.62, {kind: restart}]
  - [5.81, {kind: add_goal, at: [6.61, 4.12]}]
  - [9.35, {kind: swerve, robot: 1, by: [-0.06, 0.51]}]
  - [19.29, {kind: add_goal, at: [6.91, 6.51]}]
  - [25.29, {kind: withdraw, robot: 2}]
  - [29.36, {kind: resume_robot, robot: 0}]
  - [34.71, {kind: stall, robot: 0, seconds: 3.06}]
  - [38.05, {kind: withdraw, robot: 2}]
  - [38.6, {kind: withdraw, robot: 2}]
  - [42.97, {kind: resume_robot, robot: 1}]
  - [45.02, {kind: resume}]
  - [47.39, {kind: resume}]
  - [52.63, {kind: restart}]
  - [55.77, {kind: resume}]
  - [58.41, {kind: break_down, robot: 2}]
trouble_ends: 60.0
noise_seed: 947
