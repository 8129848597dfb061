"""The method's page. Only this part of a method uses Streamlit."""
