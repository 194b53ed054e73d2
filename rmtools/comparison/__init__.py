"""Whole models side by side, through any program that takes them all."""
