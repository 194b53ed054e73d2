"""The compiled simulation: its state, its event loop, and a module for each rule."""
