"""Other people's programs, run on gibbs: `make clients`."""
