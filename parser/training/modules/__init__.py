"""The networks in torch, with their compiled steps."""
