"""What the report says of chapter 2."""

from collections.abc import Mapping
from statistics import fmean

from econrep.model.story import Section, Story
from econrep.model.table import Reading, Table
from econrep.model.verdicts import Tally
from econrep.studies.chiba.monte_carlo.designs import EXPERIMENTS, SIZE_TABLES

Tables = Mapping[str, Table]
#: The recovered program must fit this many times better than its rivals, per degree of freedom
_DECISIVE = 3
_IT = {"holds": "holds", "mixed": "is mixed", "fails": "fails", "untested": "is untested"}


def _fit(tables: Tables, column: str, row: str = "all") -> float:
    return tables["chiba_2_fit"].column(column).get(row, 0)


def _is_short(tables: Tables) -> bool:
    return any(tables[name].off_design for name in EXPERIMENTS)


def _is_recovered(tables: Tables) -> bool:
    misfit = {
        key: _fit(tables, key) / max(_fit(tables, f"{key}_df"), 1)
        for key in ("author", "smoother", "text")
    }
    return not _is_short(tables) and _DECISIVE * misfit.pop("author") < min(misfit.values())


def _sizes(tables: Tables, reading: Reading) -> str:
    first, second, third = (
        fmean(tables[name].column("5", reading).values()) for name in SIZE_TABLES
    )
    return f"{first:.1f}%, {second:.1f}% and {third:.1f}%"


def _inside(tables: Tables, reading: Reading) -> float:
    rates = tables["chiba_2_6"].column("5", reading)
    return fmean(rate for row, rate in rates.items() if "phi31" in row)


def _replication(tables: Tables, tally: Tally) -> Section:
    if _is_short(tables):
        text = "This run has fewer replications than the thesis, and is not scored."
    else:
        score = tally.of(*EXPERIMENTS)
        text = (
            f"Of the {score.total} distinct rejection rates, the tests as the text defines them "
            f"give {score.agreeing_as_written} within simulation error. The program below gives "
            f"{score.agreeing}."
        )
    if tally.claims["right_size"].on_print.verdict == "fails":
        text += (
            " The text says that the first two tests have the right size, which its own tables "
            f"contradict. There {tally.claims['right_size'].on_print.why}"
        )
    return Section("What replicates", [text])


def _program(tables: Tables) -> Section:
    text = (
        "The author reading is one program for all six tables. It fits the block-diagonal null for "
        "every test, starts the filter at zero, and smooths with predictions that are one date "
        "late. It was the best of over a thousand programs screened on seven designs, with no "
        "constant tuned; the other designs test it. "
        f"The printed rates have a chi-square of {_fit(tables, 'author'):,.0f} on "
        f"{_fit(tables, 'author_df'):.0f} degrees of freedom against it, and of "
        f"{_fit(tables, 'smoother'):,.0f} on {_fit(tables, 'smoother_df'):.0f} once the smoother "
        "is corrected, although fewer replications flatter that rival. "
    )
    if not _is_recovered(tables):
        text += "This run does not settle which program made the tables."
    elif _fit(tables, "p") < 0.05:
        text += (
            "That is strong evidence, though the misfit that remains is more than chance, and we "
            "have not seen the author's code."
        )
    else:
        text += "That is strong evidence, though we have not seen the author's code."
    paragraphs = [text]
    if flagged := _fit(tables, "rows", "flagged"):
        paragraphs.append(
            f"Those figures leave out {flagged:.0f} printed rows whose three rates fit no "
            "noncentral chi-square, as the print alone shows. The slips may be the scan's, and "
            "we cannot mend them."
        )
    return Section("Why the rest differs", paragraphs, ["chiba_fig_2_program"])


def _sound(tables: Tables, tally: Tally) -> Section:
    text = (
        "With the exact score of each observation, the tests of dependency, exogeneity and an "
        f"omitted variable reject a true null {_sizes(tables, 'text')} of the time at 5%, where "
        f"the author reading gives {_sizes(tables, 'author')}. The claim of the right size then "
        f"{_IT[tally.claims['right_size'].sound.verdict]}. "
    )
    if all(tally.claims[key].is_artefact for key in ("small_loading", "too_seldom")):
        text += "The two distortions that the text reports replicate, but belong to the program. "
    text += (
        r"Table 2.6's designs with $\phi_{31}$ lie inside the null, because a rotation of the "
        f"factors removes that loading. Exact scores reject them {_inside(tables, 'text'):.0f}% of "
        f"the time, and the author reading {_inside(tables, 'author'):.0f}%. A simulation has no "
        "later data to be tested on."
    )
    return Section("A sound method", [text])


def story(tables: Tables, tally: Tally) -> Story:
    question = Section(
        "The question",
        [
            "Chiba derives Lagrange multiplier tests for links between two groups of series, and "
            "for an omitted variable, in a model with latent factors. He simulates how often they "
            "reject true and false nulls."
        ],
    )
    size, flagged = tally.claims["right_size"], _fit(tables, "rows", "flagged")
    better = (size.sound.verdict, size.on_print.verdict) == ("holds", "fails")
    return Story(
        "Computed exactly, Chiba's tests for factor models have the right size: they are better "
        "than his own simulations show."
        if better and not _is_short(tables)
        else "",
        "Chiba's six simulation tables match one program, whose smoother takes its predictions "
        "from the wrong date."
        if _is_recovered(tables)
        else "",
        f"Chiba's simulation tables have {flagged:.0f} rows that are inconsistent as printed, "
        "which we cannot mend."
        if flagged
        else "",
        [question, _replication(tables, tally), _program(tables), _sound(tables, tally)],
    )
