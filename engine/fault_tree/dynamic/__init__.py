"""Gates for which the order of failures matters. Each independent module of them becomes a Markov chain."""
