"""The estimators and tests of Fair (1994), chapter 4. Equation numbers are the chapter's."""
