"""What networkx reads about our backend whenever it is imported, so this imports nothing."""

FUNCTIONS = ("max_flow_min_cost", "min_cost_flow", "min_cost_flow_cost", "network_simplex")


def backend_info() -> dict[str, object]:
    parameters = {"method : str, optional": "One of the methods of ``mwcc.solve``."}
    return {
        "backend_name": "mwcc",
        "project": "mwcc",
        "package": "mwcc",
        "short_summary": "Compiled minimum-cost flows, with verified answers.",
        "functions": {name: {"additional_parameters": parameters} for name in FUNCTIONS},
    }
