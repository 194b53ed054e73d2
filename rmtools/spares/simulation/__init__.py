"""From a spares model to the kernel's records, and the runs."""
