titles:
  fig01_system_model: Fig. 1. The system model
  theorem_exponents: Error exponents of four channels
  theorem_spectrum: The weights of an MDS code
  theorem_convergence: The theorem as the code grows
  theorem_finite_length: Four bounds at a short length

captions:
  fig01_system_model: >-
    Fig. 1. The system model. The code works on symbols of GF(q), q = pᵐ, and the channel on their p-ary digits.
  theorem_exponents: >-
    (a) Gallager's function and (b) the random coding exponent. The exponent reaches zero at the mutual information,
    which is the marker on the right.
  theorem_spectrum: >-
    (a) The exact spectrum of an MDS code and the proof's estimate of it. (b) The probability that a word of each
    weight is a codeword, divided by that probability in a totally random code.
  theorem_convergence: >-
    As the field and the code grow, (a) the effective rate approaches the target rate and (b) the theorem's bound on
    the ensemble's error rate falls.
  theorem_finite_length: >-
    Four upper bounds at a short length. The theorem's bound and the spectrum bound are loose. The RCU bound of the
    GRS ensemble coincides with that of random codes.

theorem:
  channels:
    - {kind: bec, probability: 0.3}
    - {kind: bsc, probability: 0.05}
    - {kind: bpsk, snr_db: 3}
    - {kind: pam3, snr_db: 7}
  example: {kind: grs, m: 3, length: 12, dimension: 6, seed: 1}
  enumerated: {kind: rs, m: 2, length: 8, dimension: 4}
  spectrum: {kind: rs, m: 4, length: 60, dimension: 28}
  share_of_capacity: 0.85
  field_degrees: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  finite_length: {kind: grs, m: 8, length: 128, dimension: 64}
  finite_length_channel: {kind: bpsk, snr_db: {start: 1, stop: 4.5, step: 0.5}}
