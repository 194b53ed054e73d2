# A system whose components come from an equipment list, with its own headings and units.
model: system
title: Gas plant
time_unit: hour
components: {file: equipment.csv, ignore: [Data source]}
phases:
  - {duration: 90 days}
