"""Chapter 2: size and power of the LM tests."""
