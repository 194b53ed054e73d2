"""Run rmtools from a checkout, making its environment on first use."""

import sys

import environment

environment.prepare()
# With -P, a file such as random.py in the user's folder is not imported.
environment.become("-P", "-m", "rmtools", *sys.argv[1:])
