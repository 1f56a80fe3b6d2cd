"""Internal: data in, plotly figure out. Nothing here estimates, or imports streamlit."""
