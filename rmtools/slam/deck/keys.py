"""The keys that a SLAM deck can hold."""

from rmtools.files.keys import Keys
from rmtools.slam.keys import NET_FIELDS, STATEMENTS
from rmtools.slam.model import Network

KEYS = Keys("a SLAM deck cannot hold {}", handled={Network: f"rules runs {NET_FIELDS}", **STATEMENTS})
