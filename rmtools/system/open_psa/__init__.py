"""Coherent fault trees in the Open-PSA Model Exchange Format (MEF), read as system models."""
