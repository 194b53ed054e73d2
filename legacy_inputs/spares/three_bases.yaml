# Three bases through a month of double flying. Some stock is owned, and west has a target and a limit of its own.
# Try `spares evaluate`, then `spares optimize --keep-stock --write-model chosen.yaml`, and `spares simulate` on that.
model: spares
title: Three bases through a surge
time_unit: day
duration: 120
target: 0.85
surges: [{start: 30, end: 60, factor: 2}]
sites:
  depot: {}
  north: {supplier: depot, ship_time: 5, systems: 24}
  south: {supplier: depot, ship_time: 10, systems: 12}
  west: {supplier: depot, ship_time: 15, systems: 4, target: 0.85, limits: {weight: 250}}
items:
  radar:
    cost: 100000
    mtbf: 200
    weight: 60
    at:
      north: {repair_share: 0.5, repair_time: 4, stock: 1}
      depot: {repair_time: {exponential: {mean: 30}}, stock: 3}
  radio: {cost: 20000, mtbf: 160, quantity: 2, weight: 12, at: {depot: {repair_time: 20, stock: 8}}}
  gyro: {cost: 45000, mtbf: 600, weight: 8, at: {depot: {repair_time: 45}}}
