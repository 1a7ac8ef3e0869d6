"""From a file on disk to its lines, whatever its encoding, within a size limit."""

import codecs
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path

from econrep.errors import InputError

#: The largest real input, French's 38 industries, has under 2 MB.
SIZE_LIMIT = 20_000_000
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,
    OSError,
    ValueError,
)


def check_size(size: int, name: object, limit: int = SIZE_LIMIT) -> None:
    if size > limit:
        raise InputError(f"{name}: larger than the limit of {limit // 10**6} MB")


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size, path)
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if not content.strip():
        raise InputError(f"{path}: the file is empty")
    return content


def unzip(content: bytes, origin: object, wanted: str | None = None) -> bytes:
    """The member named `wanted`, in any folder and letter case, or else the archive's only file."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                member
                for member in archive.infolist()
                if not member.is_dir()
                and not member.filename.startswith("__MACOSX")
                and (wanted is None or Path(member.filename).name.lower() == wanted.lower())
            ]
            if len(members) != 1:
                named = f" named {wanted}" if wanted else ""
                raise InputError(
                    f"{origin}: the archive holds {len(members)} files{named}, not one"
                )
            check_size(members[0].file_size, f"{origin}, unpacked")
            with archive.open(members[0]) as member:
                return member.read(SIZE_LIMIT)
    except InputError:
        raise
    except _ZIP_ERRORS as error:
        raise InputError(f"{origin}: not a readable zip archive ({error})") from None


def _decode(content: bytes, path: Path, legacy: bool) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path}, byte {error.start}: not valid {encoding}") from None
        if not legacy:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"{path}, line {line}: not UTF-8; save the file as UTF-8") from None
        # Digits are the same in every legacy code page; only titles could come out wrong.
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def read_lines(path: Path, *, legacy: bool = True) -> list[str]:
    """The text of a file, or of a zip archive's only member. `legacy` allows old code pages."""
    content = read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        content = unzip(content, path)
    text = _decode(content, path, legacy).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError(f"{path}: not a text file; save it as CSV or xlsx")
    if re.match(r"\s*<(!doctype|html|head|body|\?xml)", text, re.IGNORECASE):
        raise InputError(f"{path}: this is a web page, not the data")
    return re.split(r"\r\n|\r|\n", text)


def number(text: str, place: str) -> float:
    """A finite decimal number. Python's own `float` would also take `nan`, `inf` and `1_0`."""
    if len(text) < 60 and _NUMBER.fullmatch(text):
        return float(text)
    raise InputError(f"{place}: {text[:40]!r} is not a number")
