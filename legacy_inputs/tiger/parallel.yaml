# Sullivan's parallel system: the same three aircraft with redundant radios (parallel.deck).
model: sortie
rules: legacy
title: ACIM $675 FOR CODE83P 15AUG84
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
planning: {flight_hours: 540, multiplier: 1e-8, budget: 3000}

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
  511: {series: [1, 3]}
  512: {series: [2, 4]}
  522: {parallel: [511, 512]}
  533: {series: [5, 6, 7, 10, 11, 12]}
  541: {series: [8, 13]}
  542: {series: [9, 14]}
  544: {parallel: [541, 542]}
  555: {series: [522, 533, 544]}
  611: {series: [15, 17]}
  612: {series: [16, 18]}
  622: {parallel: [611, 612]}
  633: {series: [19, 20, 21, 24, 25, 26]}
  641: {series: [22, 27]}
  642: {series: [23, 28]}
  644: {parallel: [641, 642]}
  666: {series: [622, 633, 644]}
  711: {series: [29, 31]}
  712: {series: [30, 32]}
  722: {parallel: [711, 712]}
  733: {series: [33, 34, 35, 38, 39, 40]}
  741: {series: [36, 41]}
  742: {series: [37, 42]}
  744: {parallel: [741, 742]}
  777: {series: [722, 733, 744]}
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
      - {name: SS9, diagram: 999}
  deck: {<<: *system, kind: deck}
listing: {title_indent: 1}
