# The question of Dietz (1985), figure 7.1: how much do the least crews add to the mean repair time, as the
# aircraft gets less reliable? The report fed its crews by a Poisson process; here the aircraft fly their days.
model: study
title: Repair time with waits for crews, against reliability
base: manpower.yaml
set:
  improvement: null
  fleet_runs: 1000
  # The report does not say how many specialists a repair takes. With one, the ATF hardly waits, as it found.
  crews.42770.per_repair: 1
  crews.43170.per_repair: 1
  crews.42670.per_repair: 1
  crews.32670.per_repair: 1
  crews.31670.per_repair: 1
factors:
  reliability_scale: {set: msbf_scale, levels: [0.1, 0.2, 0.3, 0.5, 1]}
design: grid
measures: [msbf, mean_repair_time, fleet_mean_repair_time, fleet_mean_wait]
