"""All that touches numba's machinery: compiling, caching and record tables."""
