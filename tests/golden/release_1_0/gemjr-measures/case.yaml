format_version: 1
origin: regression
arguments: [gemjr, 'example:sim3/system_a.deck', --table, measures]
exit_code: 0
