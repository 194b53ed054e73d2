# Sullivan's series system: three aircraft whose 42 radio parts are all needed (series.deck).
model: sortie
rules: legacy
title: ACIM 675K 17C CODE83A 14AUG84
seed: 1234
reliability_test: {missions: 25, most_missions: 25}

aircraft: 3
days: 90
day:
  - {phase: flight, duration: 3}
  - {phase: deck, duration: 9}
  - {phase: flight, duration: 3}
  - {phase: deck, duration: 9}
flight_hours: 540

supply: {pipeline_time: 420}   # hours, in the shop or from off the ship
planning: {flight_hours: 540, multiplier: 7.5198e-7, budget: 3000}

components:                    # parts 1-14, 15-28 and 29-42 are the three aircraft
  HF POWER AMP:
    {mtbf: 257, mttr: 2, cost: 34940, stock: 5, attrition: 0.103, parts: [1, 2, 15, 16, 29, 30]}
  HF ANT COUPLER:
    {mtbf: 352, mttr: 2, cost: 13670, stock: 5, attrition: 0.18, parts: [3, 4, 17, 18, 31, 32]}
  HF RADIO CONTRL:
    {mtbf: 658, mttr: 2, cost: 10550, stock: 2, attrition: 0.105, parts: [5, 19, 33]}
  HF ANT CIU:
    {mtbf: 667, mttr: 2, cost: 21930, stock: 2, attrition: 0.247, parts: [6, 20, 34]}
  ARC158 R/T:
    {mtbf: 272, mttr: 2, cost: 37500, stock: 6, attrition: 0.112, parts: [7, 8, 9, 21, 22, 23, 35, 36, 37]}
  IFF R/T:
    {mtbf: 699, mttr: 2, cost: 3520, stock: 3, attrition: 0.238, parts: [10, 24, 38]}
  IFF CDR/DECDR:
    {mtbf: 196, mttr: 2, cost: 38850, stock: 3, attrition: 0.118, parts: [11, 25, 39]}
  ARC158 FLT CONV:
    {mtbf: 1124, mttr: 2, cost: 5060, stock: 3, attrition: 0.258, parts: [12, 13, 14, 26, 27, 28, 40, 41, 42]}

diagrams:
  511: {series: [1, 2, 3, 4, 5, 6, 7]}
  522: {series: [8, 9, 10, 11, 12, 13, 14]}
  555: {series: [511, 522]}
  611: {series: [15, 16, 17, 18, 19, 20, 21]}
  622: {series: [22, 23, 24, 25, 26, 27, 28]}
  666: {series: [611, 622]}
  711: {series: [29, 30, 31, 32, 33, 34, 35]}
  722: {series: [36, 37, 38, 39, 40, 41, 42]}
  777: {series: [711, 722]}
  999: {series: [555, 666, 777]}
  888: {series: [999]}

phase_types:
  flight: &system
    kind: flight
    name: SYST
    diagram: 888
    subsystems:
      - {name: SS5, diagram: 555}
      - {name: SS6, diagram: 666}
      - {name: SS7, diagram: 777}
  deck: {<<: *system, kind: deck}
listing: {title_indent: 1}
