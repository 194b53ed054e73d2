"""Binary and multi-valued decision diagrams (BDDs and MDDs) of monotone structures, and their cut sets."""
