"""Running the notebooks, and what is written beside their figures."""
