"""One paper's experiments as they run: its scenario files, results, figures and claims."""
from pathlib import Path
from typing import Any, NamedTuple, Optional

from .. import DATA_DIR
from ..campaign.plotting import draw
from ..campaign.runner import Campaign, CannotResume, Observer
from ..campaign.scenario import check_names
from ..campaign.series import from_results
from ..campaign.sources import open_campaign
from ..campaign.tally import Tally
from ..campaign.workers import Workers
from ..campaign.yaml_tree import Node, read_mapping
from ..figures import save_figure
from ..files import atomic_write
from ..points import parse_number
from .claims import Claim, Estimate, Range
from .curves import Curves, Measured


class Options(NamedTuple):
    out: Path
    quick: bool = False
    threads: Optional[int] = None
    overwrite: bool = False  # results that an edited scenario cannot go on from


class Parameters(dict[str, Node]):
    """The keys of a file that describes something other than a simulation."""

    def texts(self, name: str) -> list[str]:
        node = self[name]
        items = node.value if isinstance(node.value, list) else [node]
        if not items or not all(isinstance(item.value, str) for item in items):
            raise node.refuse(f"{name} takes a value or a list of values")
        return [item.value for item in items]

    def text(self, name: str) -> str:
        if len(self.texts(name)) > 1:
            raise self[name].refuse(f"{name} takes one value")
        return self.texts(name)[0]

    def numbers(self, name: str) -> list[float]:
        return [parse_number(text, f"{self[name].place}: {name}") for text in self.texts(name)]

    def number(self, name: str) -> float:
        return parse_number(self.text(name), f"{self[name].place}: {name}")


class Study:
    """Each scenario is copied beside its results, unless a copy is there, and that is run."""

    def __init__(self, paper: str, options: Options, workers: Workers, observer: Observer):
        self.paper, self.quick = paper, options.quick
        self.folder = options.out / paper
        self.claims: list[Claim] = []
        self.figures: dict[str, str] = {}  # captions by name
        self.edited: dict[str, bool] = {}  # by each scenario's name
        self._options, self._workers, self._observer = options, workers, observer
        self._counted: dict[tuple[str, int], dict[float, Tally]] = {}
        self.folder.mkdir(parents=True, exist_ok=True)

    def _shipped(self, name: str) -> Path:
        return DATA_DIR / "papers" / self.paper / f"{name}.yaml"

    def _scenario(self, name: str) -> Path:
        path, shipped = self.folder / f"{name}.yaml", self._shipped(name).read_bytes()
        if not path.exists():
            with atomic_write(path) as stream:
                stream.write(shipped)
        self.edited[name] = path.read_bytes() != shipped
        self._observer.note(f"running {path}")
        return path

    def parameters(self, name: str) -> Parameters:
        """NAME.yaml, with its `quick` keys applied if they are wanted."""
        shipped, keys = read_mapping(self._shipped(name)), read_mapping(self._scenario(name))
        check_names(keys, shipped)
        keys = {**shipped, **keys}
        quick = keys.pop("quick", Node({}, ""))
        if not isinstance(quick.value, dict):
            raise quick.refuse("quick holds the keys that --quick changes")
        check_names(quick.value, keys)
        return Parameters({**keys, **(quick.value if self.quick else {})})

    def _open(self, name: str) -> Campaign:
        path = self._scenario(name)

        def opened(resume: bool) -> Campaign:
            flags = {"out": path.with_suffix(".csv"), "threads": self._options.threads,
                     "resume": resume, "overwrite": not resume}
            return open_campaign(path, flags, self._workers, self._observer, self.quick)

        try:
            return opened(resume=True)
        except CannotResume as error:
            if not self._options.overwrite:
                raise ValueError(f"{error}; add --overwrite to replace these results") from None
        return opened(resume=False)

    def simulate(self, name: str, caption: Optional[str], references: bool = False) -> Curves:
        """Runs NAME.yaml into NAME.csv, and with a caption draws its bit error rates."""
        campaign = self._open(name)
        for run in campaign.runs:  # Figures have curves in common, and those are counted once.
            counted = self._counted.setdefault((run.link.fingerprint, run.curve.seed), {})
            for snr_db in {run.snr_db(value) for value in run.curve.values()} & set(counted):
                if counted[snr_db].frames > run.saved_at(snr_db).frames:
                    run.tallies[snr_db] = counted[snr_db]
        campaign.run()
        for run in campaign.runs:
            self._counted[run.link.fingerprint, run.curve.seed].update(run.tallies)
        curves = Curves((run.curve.label, Measured(run.curve.axis, run.rows()))
                        for run in campaign.runs)
        if caption:
            self.draw(name, caption, curves, campaign.scenario.title, references)
        return curves

    def draw(self, name: str, caption: str, curves: Curves, title: str = "",
             references: bool = False) -> None:
        rows = [{**row, "label": label} for label, curve in curves.items() for row in curve.points]
        if rows:
            self.figure(name, draw(from_results(rows), title, rates=["ber"],
                                   with_references=references), caption)

    def figure(self, name: str, figure: Any, caption: str) -> None:
        """Saves a Matplotlib Figure as NAME.png, and puts it on the page."""
        save_figure(figure, self.folder / f"{name}.png")
        self.figures[name] = caption

    def claim(self, text: str, paper: str, agreeing: Range, estimate: Estimate,
              unit: str = "dB") -> None:
        self.claims.append(Claim(text, paper, agreeing, estimate, unit))
