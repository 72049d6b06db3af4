"""The crews' page: a small page for phones, served under /crew/ beside Streamlit, which needs a steady connection."""
