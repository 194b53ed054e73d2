"""The keys that a SLAM deck can hold."""

from rmtools.files.keys import Keys
from rmtools.slam.keys import NETWORK_KEYS

KEYS = Keys("a SLAM deck cannot hold {}", handled=NETWORK_KEYS)
