title: TIGER shares downtime among the failed parts
origin: published
source: Sullivan (1984), table I; model-transcribed from the scan
arguments: [tiger, system_y.yaml]
partial: true
# The scan collapses blanks, so the figures are set in the columns of the FORMAT statements.
columns: true
tolerance: {last_place: 0.5}
