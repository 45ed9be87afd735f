"""A frozen pretrained encoder, such as XLM-R, on Arcloom's own kernels."""
