"""What is learned once the network is trained: lemmas, the tokenizer and confidence."""
