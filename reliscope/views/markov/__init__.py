"""The Markov method's result as sentences, tables, charts, graphs and equations."""
