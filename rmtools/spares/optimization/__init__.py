"""The searches for a stock list: ACIM, marginal analysis, a knapsack and an integer program."""
