"""The Navy's two retail policies, ASO and RIMAIR, which stock each site by itself."""
