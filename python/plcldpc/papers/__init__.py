"""The papers that `plcldpc reproduce` repeats.

A paper is a name in PAPERS, a folder of scenario files under apps/papers, and a module here with

    CITATION          its authors and title
    CHOICES           a sentence for each parameter that it leaves out, and each correction
    reproduce(study)  runs the experiments through a Study, and states the claims
"""
from importlib import import_module
from typing import Any

PAPERS = ("el-maammar", "al-rubaye", "liu", "ardakani", "himeur")


def load(paper: str) -> Any:
    return import_module(f"{__name__}.{paper.replace('-', '_')}")
