# The question of Dietz (1985), figure 7.1: how much do the least crews add to the mean repair time, as the
# aircraft gets less reliable? The report fed its crews by a Poisson process; here the aircraft fly their days.
model: study
title: Repair time with waits for crews, against reliability
base: manpower.yaml
set: {improvement: null, fleet_runs: 1000}
factors:
  reliability_scale: {set: msbf_scale, levels: [0.1, 0.2, 0.3, 0.5, 1]}
design: factorial
measures: [msbf, mean_repair_time, fleet_mean_repair_time, fleet_mean_wait]
