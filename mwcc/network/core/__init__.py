"""What every network method uses: the flow, its residual graph, and paths."""
