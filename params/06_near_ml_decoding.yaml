# Nothing here is in the paper.
# A curve ends at its first point below target_fer, so the last value of a sweep is often not simulated.
definitions:
  stern: &stern {kind: stern}
  grs: &grs {kind: grs, m: 8, length: 256, seed: 1}
  rs: &rs {kind: reed_solomon, n: 255, k: 239, m: 8}
  soft_sweep: &soft_sweep {kind: bpsk, ebn0_db: [4.4, 4.55, 4.7, 4.85, 4.95]}

example:
  code: {kind: grs, m: 4, length: 24, dimension: 12, seed: 1}
  channel: {kind: bpsk, snr_db: 0}
  decoder: *stern
  seed: 19  # a frame with an error in each half

figures:
  length_256:
    title: Fig. 5 at twice the length, at FER 1e-3
    caption: >-
      GRS codes [256, K] over GF(2⁸) on BPSK under the Stern decoder. (a) Error rates, with each code's RCU bound and
      simulated ML lower bound. (b) The SNR needed, as a gap to the RCU bound.
    decoder: *stern
    target_fer: 1e-3
    curves:
      - {label: K = 32, code: {<<: *grs, dimension: 32}, channel: {kind: bpsk, snr_db: [-5.2, -4.7, -4.3, -4.0, -3.8]}}
      - {label: K = 80, code: {<<: *grs, dimension: 80}, channel: {kind: bpsk, snr_db: [-1.1, -0.8, -0.5, -0.25, 0]}}
      - {label: K = 128, code: {<<: *grs, dimension: 128}, channel: &half {kind: bpsk, snr_db: [1.4, 1.65, 1.9, 2.15, 2.4, 2.5]}}
      - {label: K = 176, code: {<<: *grs, dimension: 176}, channel: {kind: bpsk, snr_db: [3.5, 3.8, 4.05, 4.25, 4.4]}}
      - {label: K = 224, code: {<<: *grs, dimension: 224}, channel: {kind: bpsk, snr_db: [6.1, 6.4, 6.7, 6.95, 7.1]}}

  length_256_deeper:
    title: The code [256, 128] at a lower error rate
    caption: The GRS code [256, 128] over GF(2⁸) on BPSK under the Stern decoder.
    decoder: *stern
    target_fer: 1e-4
    curves:
      - {label: "GRS [256, 128]", code: {<<: *grs, dimension: 128}, channel: *half}

  reed_solomon:
    title: RS(255, 239), soft and algebraic
    caption: >-
      RS(255, 239) and a GRS code of its size on BPSK, under the Stern decoder and under algebraic decoding, whose error
      rate has a closed form.
    target_fer: 1e-3
    curves:
      - {label: "RS, Stern", code: *rs, channel: *soft_sweep, decoder: *stern}
      - {label: "GRS, Stern", code: {kind: grs, m: 8, n: 255, k: 239, seed: 1}, channel: *soft_sweep, decoder: *stern}
      - label: RS, algebraic
        code: *rs
        channel: {kind: bpsk, ebn0_db: {start: 6.1, stop: 7.1, step: 0.25}}
        decoder: {kind: algebraic}

  doubt:
    title: Is the posterior error probability accurate?
    caption: >-
      Frames are grouped by the posterior error probability that the decoder reports, one group per decade. Each point
      is a group's fraction of wrong frames against its mean reported probability. Above the diagonal, the decoder is
      too confident.
    decoder: *stern
    channel: {kind: bpsk, snr_db: 1.75}
    curves:
      - {label: "GRS [128, 64]", code: {<<: *grs, length: 128, dimension: 64}}
      - {label: "Reed-Muller [128, 64]", code: {kind: reed_muller, order: 3, m: 7}}

studies:
  ternary_near_ml:
    title: Figs. 8 and 10 under near-ML decoding
    caption: >-
      The ternary codes of Figs. 8 and 10 under the Stern decoder, beside LC-OSD with the paper's settings and the
      extended Hamming code. The arrow is the gain with the Stern decoder.
    target_fer: 1e-4
    variants:
      - of: &ternary [04_3pam_lcosd, fig08_ternary_source_hamming, 0]
        decoder: *stern
        channel: {kind: pam3, snr_db: [6.1, 6.4, 6.7, 7.0, 7.2, 7.3]}
      - of: [04_3pam_lcosd, fig10_binary_source_hamming, 0]
        decoder: *stern
        channel: {kind: pam3, snr_db: [6.55, 6.85, 7.15, 7.45, 7.65, 7.75]}

  decoder_choice:
    title: Which decoder to choose
    caption: >-
      Error rate against CPU time per frame. Along each line the limit per frame rises: on the queries of LC-OSD, or on
      the work of the Stern decoder. Rings mark the paper's settings of LC-OSD and the defaults of the Stern decoder.
    variants:
      - of: [03_bpsk_lcosd, fig06_bpsk_ebch, 0]
        panel: a
        channel: {kind: bpsk, snr_db: 2.3}
        deltas: [7, 10]
        query_limits: &limits [2^7, 2^10, 2^13, 2^16]
        work_limits: [2^10, 2^12, 2^15, 2^26]
      - of: *ternary
        channel: {kind: pam3, snr_db: 6.7}
        deltas: [6, 8]
        query_limits: *limits
        work_limits: [2^11, 2^14, 2^17, 2^20, 2^23, 2^26]
