"""The Markov chain of some units: its states, its transitions, and its course through a mission."""
