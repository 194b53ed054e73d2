# Sullivan's check of TIGER: two parts in parallel for one flight of 100 hours (validate_parallel_100.deck).
model: sortie
rules: legacy
title: TABLE II SCENARIO 1 PARALLEL
seed: 2222
reliability_test: {missions: 1000, most_missions: 1000}

days: 1
day: [{phase: flight, duration: 100}]
flight_hours: 100

components:
  TEST PART: {mtbf: 100, mttr: 2, cost: 1000, attrition: 0.1, parts: [1, 2]}
diagrams:
  555: {parallel: [1, 2]}
  888: {series: [555]}
phase_types:
  flight: {kind: flight, name: SYST, diagram: 888, subsystems: [{name: SS5, diagram: 555}]}

# The flight never lands, so these play no part.
supply: {pipeline_time: 420}
planning: {flight_hours: 100, multiplier: 1e-8, budget: 3000}
listing: {title_indent: 1}
