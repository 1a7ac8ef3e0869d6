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
    "We rebuilt every table of the texts from their equations, and compared each printed number "
    "with ours. A number agrees if it is exact to the printed digits, or close: within a "
    "tolerance that is fixed once for its kind, such as one standard error. Where the printed "
    "numbers show that a table was made otherwise than its text says, we score that recipe, and "
    "report the text's own beside it. A recipe was found by studying the print, so its agreement "
    "is evidence, not an independent test. Each study says how many rivals were tried.",
    "A number that differs gets a cause only if a calculation reproduces it. That is no charge "
    "against anyone: the data are seldom the authors' own vintage, and the texts are scans, so a "
    "misprint may be the scan's. We say what the numbers show, and nothing about intent.",
    "Each conclusion is a rule, worded as strongly as the text words it. One rule runs on the "
    "print, on our numbers and, by a sound method, on later samples that were fixed beforehand. "
    "It holds if true in nine cases of ten and fails if true in fewer than half. It is mixed "
    "otherwise, or if it turns on a stand-in or on a convention that the text allows. The "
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
    "A text is often cited for its conclusions long after anyone has rerun its tables. We reran "
    "{} on real data, to learn which numbers and conclusions can be relied on, how the rest came "
    "about, and what the data that came afterwards say."
)
