"""Reading the industrial MPS files, against HiGHS's `readModel`, compressed and not."""

import gzip
import warnings
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy

import mwcc
from tests import corpus

from .measure import at_most, fastest, header, row


def read_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs.getNumRow(), highs.getNumCol()


def seconds(path):
    """Ours and HiGHS's."""
    with warnings.catch_warnings(action="ignore", category=mwcc.InputWarning):
        ours, lp = fastest(partial(mwcc.read, path, relax=True), 3)
    theirs, shape = fastest(partial(read_by_highs, path), 3)
    assert lp.shape == shape
    return ours, theirs


def run():
    header("file", "MB", "mwcc s", "HiGHS s", "ratio", "ratio with gzip")
    plain, compressed = [], []
    with TemporaryDirectory() as folder:
        path = Path(folder, "model.mps")
        for entry in corpus.entries("industrial"):
            size = path.write_bytes(gzip.decompress(entry.path.read_bytes()))
            ours, theirs = seconds(path)
            plain.append(ours / theirs)
            ours_gzip, theirs_gzip = seconds(entry.path)
            compressed.append(ours_gzip / theirs_gzip)
            row(entry.name, size / 1e6, ours, theirs, plain[-1], compressed[-1])
    yield at_most("reading MPS, over HiGHS's time", plain, 1, 1.5)
    yield at_most("reading gzipped MPS, over HiGHS's time", compressed, 1, 1.5)
