"""Simulators for the tests, benchmarks and examples. Nothing is trained on what they make."""
