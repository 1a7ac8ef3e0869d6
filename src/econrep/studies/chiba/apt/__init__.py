"""Chapter 3: arbitrage pricing with a latent factor."""
