"""Table I of the paper: the mean number of elimination steps in erasure decoding."""
