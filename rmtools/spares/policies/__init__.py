"""The Navy's three stock policies: ASO, RIMAIR and ACIM."""
