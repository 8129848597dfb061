"""Results as sentences, tables, figures and graphs. No Streamlit, so pages and the command line share them."""
