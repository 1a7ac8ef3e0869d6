"""The types that pass between the stages: tables, printed numbers, findings."""
