"""Hansen and Singleton (1982): Euler equations by GMM."""
