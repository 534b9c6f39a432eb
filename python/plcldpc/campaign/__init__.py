"""Error-rate campaigns over the core's simulator: scenarios, counting, saving and plotting."""
