import json

import numpy as np

from mwcc import Network, Result, Status
from mwcc.io import result_to_dict
from mwcc.model import Trace


def test_result_survives_strict_json():
    result = Result(
        status=Status.LIMIT,
        objective=10**30 + 1,
        x=np.array([2**53 + 1]),
        bound=-np.inf,
        trace=Trace({"mu": [-1.5, np.nan]}),
        statistics={"pivots": np.int64(3)},
    )
    text = json.dumps(result_to_dict(result, Network([0], [1], [1])), allow_nan=False)
    data = json.loads(text)
    assert (data["format_version"], data["status"], data["bound"]) == (1, "limit", None)
    assert (data["objective"], data["x"]) == (10**30 + 1, [2**53 + 1])
    assert (data["trace"]["mu"], data["statistics"]) == ([-1.5, None], {"pivots": 3})
    assert (data["row_names"], data["column_names"]) == (["0", "1"], ["0->1"])
