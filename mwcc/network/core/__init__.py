"""What every network method uses: the flow, its residual graph, paths and compilation."""
