"""Solvers for Markov chains. They add only positive terms, so that tiny probabilities keep their digits."""
