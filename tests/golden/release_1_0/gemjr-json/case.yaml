format_version: 1
origin: regression
arguments: [gemjr, 'example:gemjr/two_processors.yaml', -f, json]
exit_code: 0
