"""From a system to its independent stages of lumped units."""
