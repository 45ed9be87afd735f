"""From phrase structure to Universal Dependencies. docs/ud.md explains the steps."""
