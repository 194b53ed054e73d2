"""The original's printed listing."""
