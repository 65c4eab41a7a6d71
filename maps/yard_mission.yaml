# An inspection flight through yard.bt, with config/inspection.yaml. Each yaw faces what is inspected.
id: yard_inspection
start: {name: pad, x: 2.0, y: 2.0, z: 1.0}
end: start
goals:
  - {name: small tank vent, x: 8.0, y: 5.4, z: 6.0}
  - {name: large tank vent, x: 8.0, y: 14.0, z: 8.2}
  - {name: large tank seam, x: 3.6, y: 14.0, z: 3.0, yaw: 0.0}
  - {name: feed pipe, x: 12.8, y: 15.6, z: 4.0, yaw: -1.57}
  - {name: bridge underside, x: 15.4, y: 9.6, z: 2.4, wait: 5}
  - {name: bridge deck, x: 15.4, y: 3.4, z: 5.6}
  - {name: pump, x: 27.0, y: 4.0, z: 1.5, yaw: 3.14, wait: 5}
  - {name: stack foot, x: 23.6, y: 15.0, z: 1.5, yaw: 0.0}
  - {name: stack top, x: 28.4, y: 15.0, z: 10.0, yaw: 3.14}
