"""The measures, tables and figures of the `spares` programs."""
