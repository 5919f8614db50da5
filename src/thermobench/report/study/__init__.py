"""A results chapter on the vapor pressures of some compounds, after Piva (2021): tables, figures and one page."""
