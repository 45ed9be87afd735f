"""What is fitted once the network is trained: lemmas, the segmenter and confidence."""
