# Two bases in a surge, one of them cut off for ten days. Run it with `rmtools spares simulate`.
model: spares
title: A surge at two bases
time_unit: day
duration: 90
surges: [{start: 20, end: 50, factor: 2.5}]
cuts: [{start: 25, end: 35, sites: [forward]}]
sites:
  depot:
    repair_time: {lognormal: {mean: 12, sd: 6}}
    ship_time: 120                    # to buy a unit in place of one that is condemned
  main:
    supplier: depot
    systems: 24
    ship_time: 3
    repair_time: {exponential: {mean: 2}}
    shop_capacity: 2
    cannibalisation: true
    lateral_time: 1
  forward: {supplier: depot, systems: 12, ship_time: 6, cannibalisation: true, lateral_time: 2}
items:
  engine:
    cost: 420000
    quantity: 2
    mtbf: 400
    at:
      depot: {repair_share: 0.95, stock: 3}
      main: {repair_share: 0.5, stock: 2}
      forward: {stock: 2}
  turbine:
    cost: 95000
    inside: engine
    share: 0.4
    at:
      depot: {repair_share: 0.8, stock: 4}
      main: {stock: 1}
  radar:
    cost: 180000
    mtbf: 90
    at:
      depot: {stock: 3}
      main: {repair_share: 0.8, stock: 2}
      forward: {stock: 2}
