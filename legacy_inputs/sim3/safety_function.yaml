# A high-pressure trip in low-demand mode: 2oo3 transmitters, a logic solver and 1oo2 valves, between two
# overhauls. The rates are those of dangerous failures, and are illustrative.
model: system
title: High-pressure trip
time_unit: hour
runs: 1000000
components:
  transmitter:
    count: 3
    failure_rate: 800 FIT
    mttr: 8
    detected: 0.7
    inspection: {interval: 1 year, stagger: true}
    common_cause: {beta: 0.05, beta_detected: 0.02}
  logic_solver: {failure_rate: 1000 FIT, mttr: 8, detected: 0.99, inspection: {interval: 2 years}}
  valve:
    count: 2
    failure_rate: 2500 FIT
    mttr: 24
    inspection:
      interval: 1 year
      coverage: 0.9                                         # a leaking seat shows only at the overhaul
      partial: {interval: 0.25 years, coverage: 0.6}        # partial stroke tests
    common_cause: {beta: 0.1}
diagram: {series: [{need: 2, of: [transmitter]}, logic_solver, {need: 1, of: [valve]}]}
phases: [{duration: 10 years}]
