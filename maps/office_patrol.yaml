# Two laps of office.yaml's west wing, with a stop at two of its goals.
start: {name: dock, x: 1.5, y: 7.5}
end: start
laps: 2
goals:
  - {name: reception, x: 2.2, y: 11.0, yaw: 0.0, wait: 3}
  - {name: meeting_room, x: 11.0, y: 12.8, wait: 1}
  - {name: office_2, x: 7.0, y: 3.3}
