"""The search for the best stock list: marginal analysis, a knapsack and an integer program."""
