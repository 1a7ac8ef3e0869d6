"""Fair (1994), chapter 4: single equations and their tests."""
