"""Files: opening, decoding and writing them, and the guard that protects inputs."""
