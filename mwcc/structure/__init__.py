"""Finds the network in an LP, and holds the strategies that need both kinds of problem."""
