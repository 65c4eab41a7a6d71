# Three robots work in the warehouse at the east end of office.yaml. Only charlie has a lift.
objective: min_sum
speed: 2.0
capacity: 2
robots:
  - {name: alpha, start: [23.2, 20.8], end: start}
  - {name: bravo, start: [35.0, 20.8], end: start}
  - {name: charlie, start: [25.5, 4.0], end: start, capacity: 4, skills: [lift]}
goals:
  - {name: stock_check, x: 31.5, y: 17.2, wait: 3, window: [20, 90]}
deliveries:
  - name: bolts
    pickup: {x: 28.0, y: 10.8, wait: 2}
    dropoff: {x: 24.0, y: 2.4, wait: 2}
  - name: cables
    pickup: {x: 27.0, y: 17.2, wait: 2}
    dropoff: {x: 24.0, y: 2.4, wait: 2}
  - name: express_parcel
    priority: 1
    pickup: {x: 31.5, y: 20.7, wait: 2}
    dropoff: {x: 32.6, y: 2.4, wait: 2, window: [0, 25]}
  - name: pallet
    load: 3
    skills: [lift]
    pickup: {x: 29.0, y: 6.8, wait: 4}
    dropoff: {x: 31.5, y: 14.0, wait: 4}
