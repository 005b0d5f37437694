"""Makes the weights of denoise's detector from simulated frames. README.md says how."""
