"""What the notebooks and the command line are made of: parameters in, figures and claims out."""
