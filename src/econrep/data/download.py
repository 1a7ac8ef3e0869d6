"""Fetch the publishers' files into the external folder. Nothing else here uses the network."""

import hashlib
import json
import sys
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from tqdm import tqdm
from urllib3.util import Retry

from econrep import __version__
from econrep.data.originals import READERS
from econrep.data.raw import check_size, unzip
from econrep.data.sources import DOWNLOAD_RECORD, ORIGINALS, Original
from econrep.errors import InputError
from econrep.files import replacing

#: Fair's mcj.zip, the largest, is about 20 MB.
_LIMIT = 100_000_000
#: Some servers stall on an agent that they do not know, and others turn away a library's.
_AGENTS = (requests.utils.default_user_agent(), f"econrep/{__version__} (replication package)")
_ATTEMPTS = 3
#: Seconds to connect, and to wait for more of the body
_TIMEOUT = (10, 30)


class _TurnedAwayError(InputError):
    """A stall or a 403, which another agent may not meet."""


def _session(pause: float) -> requests.Session:
    # A server's Retry-After may ask for hours, so the pauses are our own.
    retry = Retry(
        total=_ATTEMPTS - 1,
        read=0,
        backoff_factor=pause,
        status_forcelist=(429, 500, 502, 503, 504),
        respect_retry_after_header=False,
        raise_on_status=False,
    )
    session = requests.Session()
    session.max_redirects = 5
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=retry))
    return session


def _body(session: requests.Session, original: Original, agent: str) -> bytes:
    headers = {"User-Agent": agent}
    with session.get(original.address, headers=headers, stream=True, timeout=_TIMEOUT) as response:
        if response.status_code != 200:
            error = _TurnedAwayError if response.status_code == 403 else InputError
            raise error(f"the server answered {response.status_code} {response.reason}")
        stated = response.headers.get("Content-Length", "")
        total = int(stated) if stated.isdecimal() else None
        check_size(total or 0, "the download", _LIMIT)
        body = bytearray()
        with tqdm(
            desc=original.name,
            total=total,
            unit="B",
            unit_scale=True,
            disable=None,
            leave=False,
            file=sys.stdout,
        ) as bar:
            for chunk in response.iter_content(65536):
                body += chunk
                check_size(len(body), "the download", _LIMIT)
                bar.update(len(chunk))
        return bytes(body)


def _whole_body(session: requests.Session, original: Original, agent: str) -> bytes:
    # urllib3 retries a request, but not a body that breaks off.
    for _ in range(_ATTEMPTS):
        try:
            return _body(session, original, agent)
        except requests.exceptions.ChunkedEncodingError:
            continue
        except requests.RequestException as error:
            stalled = isinstance(error, requests.ConnectionError | requests.Timeout)
            failure = _TurnedAwayError if stalled else InputError
            raise failure(f"no answer ({type(error).__name__})") from None
    raise InputError("the download was cut off")


def _fetch(session: requests.Session, original: Original, agents: dict[str, list[str]]) -> bytes:
    """`agents` has each host's in the order to try them: the one that it last served is first."""
    host = urlsplit(original.address).netloc
    first, second = agents.setdefault(host, list(_AGENTS))
    print(f"{original.name}: waiting for {host}", flush=True)
    try:
        body = _whole_body(session, original, first)
    except _TurnedAwayError as error:
        print(f"{original.name}: {error}; asking again as {second}", flush=True)
        body = _whole_body(session, original, second)
        agents[host].reverse()
    is_archive = original.address.lower().endswith(".zip")
    return unzip(body, "the download", original.name) if is_archive else body


def _record(folder: Path, original: Original, content: bytes) -> None:
    path = folder / DOWNLOAD_RECORD
    try:
        records = dict(json.loads(path.read_text(encoding="utf-8")))
    except (FileNotFoundError, ValueError, TypeError):
        records = {}
    records[original.name] = {
        "address": original.address,
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "sha256": hashlib.sha256(content).hexdigest(),
    }
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(records, indent=2) + "\n", encoding="utf-8")


def download(
    external: str, originals: Mapping[str, Original] = ORIGINALS, pause: float = 2.0
) -> None:
    """Try every file, and fail at the end if any is missing. A failure keeps an older copy."""
    folder, failed = Path(external), []
    agents: dict[str, list[str]] = {}
    with _session(pause) as session:
        for key, original in originals.items():
            target = folder / original.name
            try:
                content = _fetch(session, original, agents)
                with replacing(target) as scratch:
                    scratch.write_bytes(content)
                    READERS[key](scratch)
                _record(folder, original, content)
                print(f"{original.name}: {len(content):,} bytes", flush=True)
            except InputError as error:
                failed.append(original.name)
                cause = str(error).replace(
                    str(folder / f".{original.name}.partial"), "the download"
                )
                step = (
                    f"take {original.name} from "
                    if original.address.lower().endswith(".zip")
                    else "get "
                )
                print(
                    f"{original.name}: {cause}.\n  By hand: {step}{original.address} and save "
                    f"it as {target}",
                    file=sys.stderr,
                )
    if failed:
        raise InputError(f"{len(failed)} of {len(originals)} downloads failed: {', '.join(failed)}")
