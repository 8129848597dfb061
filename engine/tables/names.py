"""Looking names up among many others."""

import pandas as pd

from engine.numeric import Mask


def is_among(names: pd.Series | pd.Index, others: pd.Series | pd.Index) -> Mask:
    """Like `isin`, which goes through `others` in Python when they are text: seconds for a million."""
    return pd.Index(others.unique()).get_indexer(names) >= 0
