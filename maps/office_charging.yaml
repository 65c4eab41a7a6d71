# A round of office.yaml that is longer than one charge.
start: {name: dock, x: 1.5, y: 7.5}
end: start
speed: 0.5
range: 70
chargers:
  - {name: dock, x: 1.5, y: 7.5}
  - {name: bay, x: 25.5, y: 4.0}
charge_time: 300
goals:
  - {name: reception, x: 2.2, y: 11.0, wait: 2}
  - {name: kitchen, x: 13.5, y: 12.8}
  - {name: lounge, x: 18.6, y: 20.0}
  - {name: manager, x: 3.0, y: 18.8}
  - {name: aisle_2, x: 31.5, y: 14.0}
  - {name: aisle_4, x: 31.5, y: 20.7}
  - {name: shipping, x: 32.6, y: 2.4, wait: 2}
  - {name: lab_bench, x: 17.5, y: 1.5}
  - {name: office_2, x: 7.0, y: 3.3}
