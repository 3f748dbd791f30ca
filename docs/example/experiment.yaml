# grslib simulate docs/example/experiment.yaml
title: Two binary codes of size [24, 12]
seed: 0
plot: fer                                  # or ber

# Shared by every curve that does not give its own.
channel:
  kind: bpsk                               # or pam, rayleigh; or bec, bsc and z, which sweep `probability`
  ebn0_db: {start: 1, stop: 5, step: 1}    # or esn0_db, or snr_db, which is Es/σ²; a list works too
decoder:
  kind: lcosd                              # or stern, algebraic, erasure, which take other keys
  delta: 4                                 # 2^4 trellis states
  max_queries: 2^12
  stop: exact                              # ML unless the query limit is reached; dai is faster

stopping:
  max_errors: 200                          # a point ends at this many errors,
  max_frames: 1e6                          # or at this many frames
  # estimator: rare                        # importance sampling, to within `relative_error`

curves:
  - label: Golay
    code: {kind: file, path: golay.txt}    # a parity-check matrix, found beside this file
  - label: GRS over GF(16)
    code: {kind: grs, p: 2, m: 4, length: 24, dimension: 12, seed: 1}    # in bits; in symbols, n: 6, k: 3
