# Nothing here is in the paper. A variant is a curve of the reproduction with something changed: `of` names its
# notebook, its figure and its index there, counted from 0.
definitions:
  grs_128_64: &grs_128_64 [03_bpsk_lcosd, fig06_bpsk_ebch, 0]
  ternary_128_76: &ternary_128_76 [04_3pam_lcosd, fig08_ternary_source_hamming, 0]
  binary_64_51: &binary_64_51 [04_3pam_lcosd, fig07_ternary_source, 1]
  deep_sweep: &deep_sweep {kind: bpsk, snr_db: [2, 2.5, 3, 3.5, 4, 4.38, 4.45]}

search: {draws: 1000, candidates: 4000, seed: 1}

figures:
  rare_check:
    title: Importance sampling, where the answer is known
    caption: >-
      Importance sampling through the ML decoder of the extended Hamming code [16, 11], against its union bound, which
      is tight at low error rates.
    curves:
      - label: Hamming [16, 11]
        code: {kind: extended_bch, length: 16, dimension: 11}
        channel: {kind: bpsk, snr_db: {start: 4, stop: 12, step: 1}}
        decoder: {kind: lcosd, delta: 2, stop: exact}

studies:
  rare_errors:
    title: Is there an error floor?
    caption: >-
      (a) The codes of Fig. 6 far below the paper's error rates, by importance sampling, with the plain simulation of
      Fig. 6 as hollow markers. (b) The importance-sampled points divided by the RCU bound.
    target_fer: 1e-8
    variants:
      - {of: *grs_128_64, channel: *deep_sweep}
      - {of: [03_bpsk_lcosd, fig06_bpsk_ebch, 1], channel: *deep_sweep}

  low_weights:
    title: Single codes against the ensemble's spectrum
    caption: >-
      (a) The numbers of low-weight codewords in four GRS codes of Fig. 5 (markers), and the mean of the ensemble
      (lines). (b) Their ratio. Bars are 95 % intervals of sampled counts; most counts are exact or nearly so.
    variants:
      - {of: [03_bpsk_lcosd, fig05_bpsk_required_snr, 6]}
      - {of: [03_bpsk_lcosd, fig05_bpsk_required_snr, 7]}
      - {of: [03_bpsk_lcosd, fig05_bpsk_required_snr, 9]}
      - {of: [03_bpsk_lcosd, fig05_bpsk_required_snr, 11]}

  better_codes:
    title: Searched multipliers against random ones
    caption: >-
      Plain RS, the median draw of multipliers, the best ones found and the draw of notebooks 3 and 4, on BPSK with the
      decoders of Figs. 5 and 7.
    target_fer: 1e-4
    variants:
      - {of: *binary_64_51}
      - {of: [04_3pam_lcosd, fig07_ternary_source, 3]}
      - {of: [03_bpsk_lcosd, fig05_bpsk_required_snr, 13], channel: {kind: bpsk, snr_db: {start: 6, stop: 10, step: 0.4}}}

  controls:
    title: Where the ternary gain comes from
    caption: >-
      The comparisons of Figs. 7 and 8 beside what each channel allows. A band runs from the meta-converse, below which
      no code lies, to the RCU bound, which some code achieves.
    target_fer: 1e-4
    variants:
      - {of: *binary_64_51, label: "eBCH [64, 51], BPSK", code: {kind: extended_bch, length: 64, dimension: 51}}

  decoder_limit:
    title: Is the decoder the limit?
    caption: >-
      Two ternary codes with the paper's decoder settings and with stronger ones. The ML lower bound counts only the
      errors of the stronger decoder that ML decoding would make too.
    target_fer: 1e-4
    variants:
      - of: [04_3pam_lcosd, fig07_ternary_source, 0]
        decoder: {kind: lcosd, delta: 7, max_queries: 2^18}
        channel: {kind: pam3, snr_db: {start: 5.4, stop: 7.4, step: 0.4}}
      - of: *ternary_128_76
        decoder: {kind: lcosd, delta: 8, max_queries: 2^18}
        channel: {kind: pam3, snr_db: [7.2, 7.6, 8.0, 8.1, 8.2]}

  decoder_settings:
    title: What the settings of LC-OSD cost
    caption: >-
      Error rate against CPU time per frame. Each line is one δ, and its points are the query limits, from 2⁷ at the top
      to 2¹⁸. A ring marks the paper's settings.
    variants:
      - of: *grs_128_64
        panel: a
        channel: {kind: bpsk, snr_db: 2.5}
        deltas: [4, 7, 10, 13]
        query_limits: &limits [2^7, 2^10, 2^13, 2^16, 2^18]
      - of: *ternary_128_76
        channel: {kind: pam3, snr_db: 7.2}
        deltas: [4, 6, 8]
        query_limits: *limits

titles:
  multiplier_spread: How much the multipliers matter
  lowest_error_rates: GRS and eBCH down to FER 1e-12

captions:
  lowest_error_rates: >-
    (a) The codes of Fig. 6 by plain simulation (hollow markers) and importance sampling (stars), both with LC-OSD. The
    lines estimate the ML error rate: they are the tangential sphere bound with counted low weights and a random code's
    counts above those. (b) The extra SNR that the GRS code needs, by these estimates.
  multiplier_spread: >-
    The union bound on the error rate of each draw of multipliers, from its exact spectrum, relative to the
    ensemble's mean. The SNR is where that mean is 10⁻⁴.
