"""The audit of all studies. It knows them only through the catalogue."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from econrep.audit.compare import audit_table
from econrep.audit.result import Audit, Findings, Line
from econrep.catalogue import read_parts
from econrep.errors import InputError
from econrep.model.findings import Claim
from econrep.model.table import Table
from econrep.printed.numbers import read_printed


def _qualified(claim: Claim, tables: Mapping[str, Table]) -> Claim:
    if any(tables[name].off_design for name in claim.tables):
        return replace(claim, why=f"{claim.why} This run departs from the paper's design.")
    return claim


def audit(tables: Mapping[str, Table], published: list[Path], about: list[Path]) -> Audit:
    printed = read_printed(published)
    evidence = [item for table in tables.values() for item in table.evidence]
    lines: list[Line] = []
    findings = {}
    for part in read_parts(about):
        try:
            checks = list(import_module(f"{part.package}.checks").checks(printed))
        except KeyError as error:
            table, row, column = error.args[0]
            raise InputError(
                f"data/published/{table}.csv: row {row}, column {column} is missing"
            ) from None
        claims = [
            _qualified(claim, tables)
            for claim in import_module(f"{part.package}.claims").claims(tables)
        ]
        findings[part.name] = Findings(claims, checks)
        for name in part.tables:
            lines += audit_table(name, tables[name], printed, checks, evidence)
    return Audit(lines, findings)
