format_version: 1
origin: regression
arguments: [fit, 'example:fit/csrl_regression.csv', availability ~ crew + log10(mtbf), -f, json]
exit_code: 0
