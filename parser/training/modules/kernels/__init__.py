"""The steps of training that torch is slow at on a CPU. Nothing here imports it."""
