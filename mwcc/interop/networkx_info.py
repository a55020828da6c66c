"""What networkx reads about our backend whenever it is imported, so this imports nothing."""

CHEAPEST_FLOWS = (
    "capacity_scaling",
    "max_flow_min_cost",
    "min_cost_flow",
    "min_cost_flow_cost",
    "network_simplex",
)
MAXIMUM_FLOWS = ("maximum_flow", "maximum_flow_value", "minimum_cut", "minimum_cut_value")
FUNCTIONS = CHEAPEST_FLOWS + MAXIMUM_FLOWS


def backend_info() -> dict[str, object]:
    parameters = {"method : str, optional": "One of the methods of ``mwcc.solve``."}
    return {
        "backend_name": "mwcc",
        "project": "mwcc",
        "package": "mwcc",
        "short_summary": "Compiled minimum-cost and maximum flows, with verified answers.",
        "functions": {
            name: {"additional_parameters": parameters} if name in CHEAPEST_FLOWS else {}
            for name in FUNCTIONS
        },
    }
