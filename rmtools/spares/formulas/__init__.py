"""What a stock achieves: METRIC, VARI-METRIC and their time-dependent forms."""
