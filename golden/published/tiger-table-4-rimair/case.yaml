title: TIGER sets its stock by the RIMAIR policy
origin: published
source: Sullivan (1984), table IV; model-transcribed from the scan
arguments: [tiger, "example:tiger/series.deck", --set, stock_policy=rimair, --set, planning.multiplier=1e-7]
partial: true
# The scan collapses blanks, so the figures are set in the columns of the FORMAT statements.
columns: true
