format_version: 1
origin: regression
arguments: [spares, aso, 'example:tiger/series.deck', --format, csv]
exit_code: 0
