# Three gas compressor trains of 50% each, over ten years. Flows are in % of the contract, and costs in dollars.
# The figures are illustrative.
model: system
title: Compression station, ten years
time_unit: hour
runs: 2000
ages_when_down: false
components:
  turbine:
    count: 3
    life: {weibull: {scale: 14000, shape: 2.2}}
    repair: {lognormal: {mean: 120, sd: 60}}
    delay: {fixed: 2 days}                                  # mobilising the maker's engineer
    spare: gas_generator
    crew: mechanics
    repair_cost: 150000
    preventive: {age: 8000, duration: {triangular: {low: 48, mode: 60, high: 96}}, cost: 90000}
  compressor:
    count: 3
    capacity: 50
    failure_rate: 110 FPMH
    repair: {lognormal: {median: 30, error_factor: 3}}
    delay: 8
    spare: dry_gas_seal
    crew: mechanics
    repair_cost: 20000
  lube_pump: {count: 6, mtbf: 20000, mttr: 12, crew: mechanics, repair_cost: 3000}
  cooler: {count: 3, mtbf: 45000, mttr: 24, crew: mechanics, repair_cost: 8000}
  scrubber:
    mtbf: 90000
    mttr: 36
    repair_cost: 15000
    preventive: {every: 4 years, duration: {fixed: 3 days}, cost: 200000}    # the statutory inspection
  controls: {failure_rate: 0.5 per year, mttr: 3}
common_causes:
  dirty_gas: {members: [compressor], beta: 0.03}
crews:
  mechanics: {size: 2}
spares:
  gas_generator: {stock: 1, resupply_time: {fixed: 120 days}, cost: 400000, holding_cost: 250000 per year}
  dry_gas_seal: {stock: 1, resupply_time: {fixed: 6 weeks}, cost: 60000, holding_cost: 12000 per year}
diagrams:
  train: {series: [turbine, compressor, cooler, {parallel: [lube_pump], standby: {start: 0.97}}]}
diagram: {series: [scrubber, controls, {parallel: [train], repeat: 3}]}
costs: {lost_production: 150}                               # for each 1% short, each hour
phases:
  - {name: winter, duration: 0.5 years, demand: 100, downtime: {sustained: 7 days}}
  - {name: summer, duration: 0.5 years, demand: 70, downtime: {sustained: 7 days}, rate_factor: 0.8}
cycles: 10
