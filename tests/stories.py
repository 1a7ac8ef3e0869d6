"""What every story must satisfy, whatever the run."""

import re

from econrep.model.story import DIFFERS, LATER, REPLICATES, SOUND

#: A sentence that starts with a numeral, "12 of the 12", an undefined number, a gap
_CLUMSY = re.compile(r"(^|\. )\d|\b(\d+) of (the )?\2\b|\b(nan|inf)\b|  ")


def prose(told):
    """The story's text, once its form has been checked."""
    assert [section.heading for section in told.sections] == [REPLICATES, DIFFERS, SOUND, LATER]
    text = " ".join(paragraph for section in told.sections for paragraph in section.paragraphs)
    shown = {name for section in told.sections for name in section.exhibits}
    assert set(re.findall(r"\[(\w+)]", text)) == shown
    assert len(text.split()) <= 600 and len(told.recovered.split()) <= 25
    for passage in (text, told.holds, told.recovered, told.open):
        assert not _CLUMSY.search(passage), passage
    return text
