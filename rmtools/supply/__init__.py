"""Shelves, backorders, shops and pipelines by item and site, for every simulator."""
