title: TIGER sets its stock by the ASO policy
origin: published
source: Sullivan (1984), table IV; model-transcribed from the scan
arguments: [tiger, "example:tiger/series.deck", --set, stock_policy=aso]
partial: true
# The scan collapses blanks, so the figures are set in the columns of the FORMAT statements.
columns: true
