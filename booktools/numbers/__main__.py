"""Rewrite the marked numbers in the text from the code, and list the claims that now fail."""

import argparse
import sys
from pathlib import Path

from .. import ROOT
from ..chapters import Contents
from .update import update

parser = argparse.ArgumentParser(prog="python -m booktools.numbers", description=__doc__)
parser.add_argument("pages", nargs="*", type=Path, help="the whole book, if none is named")
pages = parser.parse_args().pages
for page in pages:
    if not page.is_file():
        parser.error(f"{page} is not a file")
book = pages[0].resolve().parent.parent if pages else ROOT
sys.exit(not update(book, pages or Contents(ROOT / "_toc.yml").files))
