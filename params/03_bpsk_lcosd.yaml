# A curve ends at its first point below target_fer, so the last value of a sweep is often not simulated.
definitions:
  grs: &grs {kind: grs, m: 8, length: 128, seed: 1}
  deep: &deep {decoder: {kind: lcosd, delta: 10, max_queries: 2^16}, target_fer: 1e-5}

example:
  code: {kind: grs, m: 3, length: 15, dimension: 6, seed: 1}
  channel: {kind: bpsk, snr_db: -1}
  decoder: {kind: lcosd, delta: 2}
  seed: 39  # a frame that the first query gets wrong

claims:
  grs_close_to_rcu_db:
    claim: GRS comes close to the RCU bound at every rate (largest gap at FER 1e-5, dB)
    below: 0.5
  grs_like_ebch_db:
    claim: GRS performs like eBCH (extra SNR needed at FER 1e-5, dB)
    above: -0.25
    below: 0.25

figures:
  fig05_bpsk_required_snr:
    title: Fig. 5. The SNR that each rate needs
    <<: *deep
    caption: >-
      Fig. 5. (a) Rate against the SNR that GRS codes [128, K] over GF(2⁸) need on BPSK, under LC-OSD with δ = 10 and
      2¹⁶ queries. (b) The same as a gap to the RCU bound, in which no competing codeword equals the one sent.
    curves:
      - {label: K = 8, code: {<<: *grs, dimension: 8}, channel: {kind: bpsk, snr_db: [-7.1, -5.5, -3.35, -2.95, -2.8]}}
      - {label: K = 16, code: {<<: *grs, dimension: 16}, channel: {kind: bpsk, snr_db: [-4.8, -3.6, -1.9, -1.55, -1.4]}}
      - {label: K = 24, code: {<<: *grs, dimension: 24}, channel: {kind: bpsk, snr_db: [-3.2, -2.2, -0.8, -0.5, -0.35]}}
      - {label: K = 32, code: {<<: *grs, dimension: 32}, channel: {kind: bpsk, snr_db: [-2, -1.1, 0.15, 0.45, 0.6]}}
      - {label: K = 40, code: {<<: *grs, dimension: 40}, channel: {kind: bpsk, snr_db: [-1, -0.1, 1, 1.3, 1.45]}}
      - {label: K = 48, code: {<<: *grs, dimension: 48}, channel: {kind: bpsk, snr_db: [-0.1, 0.7, 1.85, 2.1, 2.25]}}
      - {label: K = 56, code: {<<: *grs, dimension: 56}, channel: {kind: bpsk, snr_db: [0.7, 1.5, 2.55, 2.8, 2.95]}}
      - {label: K = 64, code: {<<: *grs, dimension: 64}, channel: {kind: bpsk, snr_db: [1.5, 2.25, 3.25, 3.5, 3.65]}}
      - {label: K = 72, code: {<<: *grs, dimension: 72}, channel: {kind: bpsk, snr_db: [2.3, 3, 3.95, 4.2, 4.35]}}
      - {label: K = 80, code: {<<: *grs, dimension: 80}, channel: {kind: bpsk, snr_db: [3, 3.7, 4.65, 4.9, 5.05]}}
      - {label: K = 88, code: {<<: *grs, dimension: 88}, channel: {kind: bpsk, snr_db: [3.7, 4.4, 5.4, 5.65, 5.8]}}
      - {label: K = 96, code: {<<: *grs, dimension: 96}, channel: {kind: bpsk, snr_db: [4.5, 5.2, 6.2, 6.45, 6.6]}}
      - {label: K = 104, code: {<<: *grs, dimension: 104}, channel: {kind: bpsk, snr_db: [5.4, 6.2, 7.25, 7.5, 7.65]}}
      - {label: K = 112, code: {<<: *grs, dimension: 112}, channel: {kind: bpsk, snr_db: [6.3, 7.2, 8.6, 8.95, 9.1]}}
      - {label: K = 120, code: {<<: *grs, dimension: 120}, channel: {kind: bpsk, snr_db: [7.8, 8.8, 10.6, 11.05, 11.2]}}

  fig06_bpsk_ebch:
    title: Fig. 6. A GRS code against an extended BCH code
    <<: *deep
    caption: >-
      Fig. 6. The GRS code [128, 64] over GF(2⁸) and the extended BCH code of that size on BPSK, under LC-OSD with
      δ = 10 and 2¹⁶ queries, with the RCU bound.
    channel: {kind: bpsk, snr_db: [{start: 1, stop: 3.5, step: 0.25}, 3.65]}
    curves:
      - {label: "GRS [128, 64]", code: {<<: *grs, dimension: 64}}
      - {label: "eBCH [128, 64]", code: {kind: extended_bch, length: 128, dimension: 64}}
