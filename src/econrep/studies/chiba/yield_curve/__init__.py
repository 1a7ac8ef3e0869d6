"""Chapter 4: the yield curve and the macroeconomy."""
