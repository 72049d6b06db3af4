"""The ways of signing in, which the gate serves."""
