"""`ma-plus`: a memetic search over annealed ruin and recreate, with set packing."""
