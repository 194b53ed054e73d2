"""The measures, tables and figures of a run."""
