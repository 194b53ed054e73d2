"""GEMJR's listing."""
