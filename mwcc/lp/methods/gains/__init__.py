"""`ps` with the backend `network`: the primal simplex for networks with gains."""
