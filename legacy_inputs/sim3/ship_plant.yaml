# A frigate's machinery on a 60-day deployment, with only the spares that it carries. The figures are illustrative.
model: system
title: Ship's plant, 60-day deployment
time_unit: hour
components:
  main_engine:
    count: 2
    life: {weibull: {mean: 9000, shape: 1.3}}
    repair: {lognormal: {median: 10, error_factor: 3}}
    spare: injector_set
    crew: engineers
  fuel_pump: {count: 2, mtbf: 3000, mttr: 5, spare: pump_kit, crew: engineers}
  shaft_line: {count: 2, mtbf: 60000}                       # needs a dry dock
  generator:
    count: 3
    mtbf: 2200
    repair: {lognormal: {mean: 9, sd: 6}}
    spare: governor
    crew: engineers
    preventive: {age: 500, duration: {fixed: 4}, crew: oiler}    # an oil change, by running hours
  switchboard: {mtbf: 40000, mttr: 3}
  seawater_pump:
    count: 3
    mtbf: 2500
    mttr: 6
    spare: pump_kit                                         # the same kit fits the fuel pumps
    crew: engineers
    common_cause: {beta: 0.02}                              # a fouled sea chest
  steering_unit: {count: 2, mtbf: 12000, mttr: 8, delay: {fixed: 2}, crew: engineers}
crews:
  engineers: {size: 2, order: priority}
  oiler: {size: 1}                                          # so only one generator is serviced at a time
spares:
  injector_set: {stock: 1, resupply_time: {fixed: 14 days}}  # flown out to the next port
  pump_kit: {stock: 4}                                       # no more until the ship is home
  governor: {stock: 3}
diagrams:
  propulsion_train: {series: [fuel_pump, main_engine, shaft_line]}
  power: {series: [switchboard, {need: 2, of: [generator], standby: {start: 0.98}}]}
  services:
    series:
      - power
      - {parallel: [seawater_pump], load_sharing: [1, 1.3, 2]}
      - {parallel: [steering_unit], standby: {}}
  one_shaft: {series: [services, {parallel: [propulsion_train], repeat: 2}]}
  both_shafts: {series: [services, {series: [propulsion_train], repeat: 2}]}
phases:
  - {name: transit out, duration: 8 days, diagram: one_shaft, downtime: {sustained: 12}}
  - {name: patrol, duration: 42 days, diagram: one_shaft, downtime: {sustained: 12}, rate_factor: {main_engine: 0.6}}
  - {name: sprint, duration: 2 days, diagram: both_shafts, downtime: {sustained: 4}, rate_factor: {main_engine: 2}}
  - {name: transit home, duration: 8 days, diagram: one_shaft, downtime: {sustained: 12}}
