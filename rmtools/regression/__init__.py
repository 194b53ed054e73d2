"""Regression and analysis of variance from a formula."""
