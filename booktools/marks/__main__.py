"""Mark a course's submissions, and write marks.csv in its folder: python -m booktools.marks."""

import argparse
from pathlib import Path

from .. import ROOT
from .course import write_marks

parser = argparse.ArgumentParser(prog="python -m booktools.marks", description=__doc__)
parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "_build/assignments")
parser.add_argument("--take", default="", help="a folder or a zip to take in first")
options = parser.parse_args()
take = Path(options.take).expanduser().resolve() if options.take else None
write_marks(options.folder.expanduser().resolve(), take)
