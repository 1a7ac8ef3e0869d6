"""The printed numbers. Only the audit and the checks of the print may import this package."""
