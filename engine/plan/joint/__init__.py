"""One plan for the targets of several methods, whose actions work through the links between them."""
