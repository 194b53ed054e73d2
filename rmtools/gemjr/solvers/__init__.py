"""The exact methods for a stage's reliability and availability, and for the long run."""
