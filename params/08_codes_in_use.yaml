# Nothing here is in the paper.
# A curve ends at its first point below target_fer, so the last value of a sweep is often not simulated.
# An error at 1e-5 takes 1e5 frames. So each sweep has two values close to where its code is expected to reach the target.
definitions:
  memory_8: &memory_8 [0o515, 0o677]
  memory_14: &memory_14 [0o75063, 0o56711]
  best: &best {kind: bpsk, ebn0_db: [1.5, 2, 2.5, 3, 3.3, 3.45, 3.55, 3.65]}
  close: &close {kind: bpsk, ebn0_db: [1.5, 2, 2.5, 3, 3.35, 3.55, 3.7]}

titles:
  comparison_estimates: The SNR needed at [128, 64], simulated and estimated
  comparison_128_table: The comparison at [128, 64]
  comparison_256_table: The comparison at [256, 128]

captions:
  comparison_estimates: >-
    The codes [128, 64]. (a) The Eb/N0 that each needs, by simulation and by the estimate from its low weights. (b) The
    estimate at lower error rates, as a gap to the meta-converse. No point of (b) is simulated.
  comparison_128_table: &table >-
    Each code's minimum distance d, its number of codewords of weight d, and the Eb/N0 that it needs. "≤" marks a
    distance that is not proved, and "≈" a count from sampling, with its 95 % interval. The share of ML errors is over
    the whole curve, and the time is at its last point.
  comparison_256_table: *table

figures:
  comparison_128:
    title: GRS codes and the codes in use, at [128, 64]
    caption: >-
      Nine codes [128, 64] on BPSK, all under the Stern decoder. The random GRS code is in both panels. Hollow markers
      are published results of other decoders, and are not computed here.
    decoder: {kind: stern}
    target_fer: 1e-5
    curves:
      - {label: "GRS, random", code: {kind: grs, m: 8, length: 128, dimension: 64, seed: 1}, channel: *best}
      - label: GRS, searched
        code:  # the notebook checks that search_multipliers finds these
          kind: grs
          m: 8
          length: 128
          dimension: 64
          multipliers: [5, 193, 168, 60, 34, 146, 198, 10, 170, 78, 227, 79, 240, 221, 149, 250]
        channel: *best
      - {label: eBCH, code: {kind: extended_bch, length: 128, dimension: 64}, channel: *best}
      - {label: PAC, code: {kind: pac, length: 128, dimension: 64}, channel: *close}
      - {label: 5G polar, code: {kind: nr_polar, length: 128, dimension: 64}, channel: *close}
      - {label: CCSDS LDPC, code: {kind: ccsds_ldpc, length: 128}, channel: *close}
      - {label: "tail-biting, memory 14", code: {kind: tail_biting, dimension: 64, generators: *memory_14}, channel: *best}
      - label: tail-biting, memory 8
        code: {kind: tail_biting, dimension: 64, generators: *memory_8}
        channel: {kind: bpsk, ebn0_db: [1.5, 2, 2.5, 3, 3.5, 4.1, 4.3, 4.45]}
      - label: Reed-Muller
        code: {kind: reed_muller, order: 3, m: 7}
        channel: {kind: bpsk, ebn0_db: [1.5, 2, 2.5, 3, 3.5, 3.85, 4.05, 4.2]}

  # The curve of the GRS code is the one of notebook 6.
  comparison_256:
    title: GRS codes and the codes in use, at [256, 128]
    caption: >-
      Six codes [256, 128] on BPSK, all under the Stern decoder. A ring marks a point at which most errors are not ML
      errors, so that the decoder is the limit.
    decoder: {kind: stern}
    target_fer: 1e-4
    curves:
      - label: PAC
        code: {kind: pac, length: 256, dimension: 128}
        channel: {kind: bpsk, ebn0_db: [1.5, 2, 2.5, 2.75, 3]}  # the slowest to decode, so it ends early
      - label: 5G polar
        code: {kind: nr_polar, length: 256, dimension: 128}
        channel: {kind: bpsk, ebn0_db: [1.5, 1.85, 2.15, 2.45, 2.7, 2.85]}
      - label: CCSDS LDPC
        code: {kind: ccsds_ldpc, length: 256}
        channel: {kind: bpsk, ebn0_db: [1.5, 1.85, 2.15, 2.4, 2.55]}
      - label: tail-biting, memory 14
        code: {kind: tail_biting, dimension: 128, generators: *memory_14}
        channel: {kind: bpsk, ebn0_db: [1.5, 1.85, 2.15, 2.45, 2.7, 2.85]}
      - label: tail-biting, memory 8
        code: {kind: tail_biting, dimension: 128, generators: *memory_8}
        channel: {kind: bpsk, ebn0_db: [2, 2.5, 3, 3.35, 3.7, 4, 4.15]}
