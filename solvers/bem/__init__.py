"""Linear boundary elements for flat bodies, after Maeda, Okura and Kawabata."""
