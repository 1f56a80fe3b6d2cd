"""The page that the app is measured against: eight sliders and one heatmap."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

for k in range(8):
    st.sidebar.slider(f"Slider {k}", 0, 10, 5)
st.plotly_chart(go.Figure(go.Heatmap(z=np.random.default_rng().random((20, 50)))))
