"""Redraws the figures of the Markdown pages. A page's code runs in order, and each image saves the current figure."""

import doctest
import re
from pathlib import Path

import matplotlib.pyplot as plt

ROOT = Path(__file__).resolve().parents[1]
IMAGE = re.compile(r"!\[.*?\]\((.*?\.png)\)")

if __name__ == "__main__":
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))):
        parts, names = IMAGE.split(page.read_text(encoding="utf-8")), {}
        for text, image in zip(parts[::2], parts[1::2], strict=False):
            for example in doctest.DocTestParser().get_examples(text.replace("```", "\n")):
                exec(example.source, names)
            plt.savefig(page.parent / image, dpi=100)
            plt.close("all")
