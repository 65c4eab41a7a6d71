# A round of office.yaml: leave the dock, visit each goal in the best order, and come back.
start: {name: dock, x: 1.5, y: 7.5}
end: start
goals:
  - {name: reception, x: 2.2, y: 11.0, yaw: 0.0}
  - {name: kitchen, x: 13.5, y: 12.8, yaw: 3.14}
  - {name: aisle_1, x: 28.0, y: 10.8}
  - {name: office_1, x: 2.2, y: 3.3}
  - {name: lounge, x: 18.6, y: 20.0}
  - {name: shipping, x: 32.6, y: 2.4, yaw: -1.57}
  - {name: desks_west, x: 9.3, y: 19.8}
  - {name: lab_bench, x: 17.5, y: 1.5}
  - {name: aisle_3, x: 27.0, y: 17.2}
  - {name: meeting_room, x: 11.0, y: 12.8}
  - {name: office_3, x: 10.8, y: 3.3}
  - {name: printer, x: 18.2, y: 12.8, yaw: 3.14}
  - {name: aisle_4, x: 31.5, y: 20.7}
  - {name: manager, x: 3.0, y: 18.8}
  - {name: packing, x: 24.0, y: 2.4, yaw: 3.14}
  - {name: office_2, x: 7.0, y: 3.3}
  - {name: aisle_2, x: 31.5, y: 14.0}
  - {name: desks_east, x: 12.7, y: 19.8}
  - {name: receiving, x: 29.0, y: 6.8}
  - {name: lab_store, x: 20.6, y: 3.8}
