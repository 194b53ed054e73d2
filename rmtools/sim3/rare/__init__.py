"""`sim3 --rare`: tiny probabilities of failure, by RESTART splitting with forced failures."""
