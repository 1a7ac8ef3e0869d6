"""What the report says of its own method and terms, the same in every format."""

VERDICTS = {
    "exact": "equal within the rounding of the printed digits",
    "close": "within the tolerance for its kind of number, such as one standard error",
    "differs": "outside that tolerance",
    "calibrated": "something was fitted to this number, so agreement is no evidence",
    "uninformative": "inside a tolerance that exceeds the number itself and others of its kind",
    "not_scored": "off the paper's design, undefined on these data, or from an unconverged fit",
}
CAUSES = {
    "misprint": "the print contradicts itself, and the mended number agrees with ours",
    "sign": "the print has our number with its sign reversed",
    "method": "another computation gives the printed number",
    "data": "other data give it",
    "unidentified": "a likelihood ratio cannot tell the printed value from ours",
    "unexplained": "we have computed no reason; a story that merely fits is noted as a lead",
}
READINGS = {
    "text": "what the text says",
    "author": "what the printed numbers show was done, as found by studying the print",
    "modern": "what one should do today, where that differs again",
}
METHOD = (
    "We rebuilt every table from the equations of its text, and compared each printed number with "
    "ours. A number matches if it is exact to the printed digits, or close: within a tolerance "
    "that is fixed once for its kind, such as one standard error. Sometimes the printed numbers "
    "show that a table was made otherwise than its text says. We then score that recipe, and "
    "report beside it what the text's own gives (Exhibit {shares}). Since we found each recipe by "
    "studying the print, its agreement is evidence and not an independent test, and we say how "
    "many rivals we tried.",
    "A number that differs is given a cause only if a calculation reproduces it (Exhibit "
    "{agreement}). A cause is no charge against anyone. The data are seldom the authors' own "
    "vintage, and our copies of the texts are scans, so a misprint may be the scan's. We report "
    "what the numbers show, and nothing about intent.",
    "We turned each conclusion into a rule, worded as strongly as the text words it, and ran the "
    "same rule three times: on the printed numbers, on ours, and by a sound method on later "
    "samples that were fixed beforehand (Exhibit {conclusions}). A conclusion holds if it is true "
    "in nine cases of ten, and fails if it is true in fewer than half. Its support is mixed "
    "otherwise, or if the verdict turns on a threshold of ours, on a convention that the text "
    "allows, or on a stand-in: a public series that replaces one we could not get. The "
    "transcription and the rules are model-labelled.",
)
SHARES = (
    "All {:,} printed numbers have a verdict, but here a number that is printed twice, or follows "
    "from its neighbours, counts once, and constants not at all. Other: calibrated, uninformative "
    "or not scored. As written: the share that agrees if the text is followed to the letter. By "
    "chance: the share that agrees when our numbers are shuffled within table, kind and column. "
    "Explained: the share of the differences that has a cause. Later publications do not enter "
    "the total."
)
ARTEFACT = "It replicates by the author's method, and fails by a sound one."
LEAD = (
    "Empirical work is cited long after anyone has rerun it. We reran {} on real data, to learn "
    "what can be relied on, how the rest came about, and what later data say."
)
