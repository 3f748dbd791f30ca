# A curve ends at its first point below target_fer, so the last value of a sweep is often not simulated.
definitions:
  gain: &gain {precision: 0.05, conclusion: {above: 0}}  # printed to 0.1 dB; the ternary code must be better
  short_decoder: &short_decoder {kind: lcosd, delta: 4, max_queries: 2^14}
  long_decoder: &long_decoder {kind: lcosd, delta: 6, max_queries: 2^16}
  short_ternary: &short_ternary {kind: grs, p: 3, m: 3, length: 63, seed: 1}
  long_ternary: &long_ternary {kind: grs, p: 3, m: 4, length: 128, seed: 1}
  short_binary: &short_binary {kind: grs, m: 4, length: 64, seed: 1}
  binary_51: &binary_51
    label: GRS [64, 51], BPSK
    panel: a
    code: {<<: *short_binary, dimension: 51}
    channel: {kind: bpsk, snr_db: {start: 5, stop: 9, step: 0.4}}
  binary_56: &binary_56
    label: GRS [64, 56], BPSK
    panel: b
    code: {<<: *short_binary, dimension: 56}
    channel: {kind: bpsk, snr_db: {start: 6.2, stop: 10.2, step: 0.4}}
  hamming: &hamming
    label: Hamming [128, 120], BPSK
    code: {kind: extended_bch, length: 128, dimension: 120}
    channel: {kind: bpsk, snr_db: {start: 7.3, stop: 10.1, step: 0.4}}

example:
  code: {kind: grs, p: 3, m: 2, length: 10, dimension: 4, seed: 1}
  channel: {kind: pam3, snr_db: 2}
  decoder: {kind: lcosd, delta: 1}
  seed: 7  # a frame that the first query gets wrong

claims:
  fig07a_gain_db: {<<: *gain, claim: "Fig. 7(a): ternary gain at FER 1e-4 (dB)", paper: 0.7}
  fig07b_gain_db: {<<: *gain, claim: "Fig. 7(b): ternary gain at FER 1e-4 (dB)", paper: 1.5}
  fig08_gain_db: {<<: *gain, claim: "Fig. 8: ternary gain at FER 1e-4 (dB)", paper: 1.2}
  fig09a_gain_db: {<<: *gain, claim: "Fig. 9(a): ternary gain at FER 1e-5 (dB)", paper: 0.5}
  fig09b_gain_db: {<<: *gain, claim: "Fig. 9(b): ternary gain at FER 1e-5 (dB)", paper: 1.0}
  fig10_gain_db: {<<: *gain, claim: "Fig. 10: ternary gain at FER 1e-4 (dB)", paper: 1.0}

figures:
  fig07_ternary_source:
    title: Fig. 7. Ternary against binary GRS codes
    caption: >-
      Fig. 7. Ternary GRS codes over GF(3³) on 3PAM against binary ones over GF(2⁴) on BPSK, at nearly equal bits per
      channel use. LC-OSD with δ = 4 and 2¹⁴ queries.
    decoder: *short_decoder
    target_fer: 1e-4
    curves:
      - label: GRS [63, 32], 3PAM
        panel: a
        code: {<<: *short_ternary, dimension: 32}
        channel: {kind: pam3, snr_db: {start: 4.8, stop: 7.6, step: 0.4}}
      - *binary_51
      - label: GRS [63, 35], 3PAM
        panel: b
        code: {<<: *short_ternary, dimension: 35}
        channel: {kind: pam3, snr_db: {start: 5.3, stop: 8.1, step: 0.4}}
      - *binary_56

  fig08_ternary_source_hamming:
    title: Fig. 8. A ternary GRS code against the Hamming code
    caption: >-
      Fig. 8. The ternary GRS code [128, 76] over GF(3⁴) on 3PAM against the extended Hamming code on BPSK. LC-OSD
      with δ = 6 and 2¹⁶ queries.
    decoder: *long_decoder
    target_fer: 1e-4
    curves:
      - label: GRS [128, 76], 3PAM
        code: {<<: *long_ternary, dimension: 76}
        channel: {kind: pam3, snr_db: [{start: 6.8, stop: 8.4, step: 0.4}, 8.6]}
      - *hamming

  fig09_binary_source:
    title: Fig. 9. Binary sources over ternary codes
    caption: >-
      Fig. 9. Binary sources of (a) 51 and (b) 56 bits, sent three bits to two trits over ternary GRS codes, against
      binary GRS codes. LC-OSD with δ = 4 and 2¹⁴ queries.
    decoder: *short_decoder
    target_fer: 1e-5
    curves:
      - label: GRS [63, 34], 3PAM
        panel: a
        code: {<<: *short_ternary, dimension: 34}
        source_bits: 51
        channel: {kind: pam3, snr_db: [{start: 5.15, stop: 7.95, step: 0.4}, 8.15]}
      - *binary_51
      - label: GRS [63, 38], 3PAM
        panel: b
        code: {<<: *short_ternary, dimension: 38}
        source_bits: 56
        channel: {kind: pam3, snr_db: [{start: 5.9, stop: 8.7, step: 0.4}, 8.9]}
      - *binary_56

  fig10_binary_source_hamming:
    title: Fig. 10. A binary source, against the Hamming code
    caption: >-
      Fig. 10. A binary source of 120 bits, sent three bits to two trits over the GRS code [128, 80] over GF(3⁴),
      against the extended Hamming code. LC-OSD with δ = 6 and 2¹⁶ queries.
    decoder: *long_decoder
    target_fer: 1e-4
    curves:
      - label: GRS [128, 80], 3PAM
        code: {<<: *long_ternary, dimension: 80}
        source_bits: 120
        channel: {kind: pam3, snr_db: [{start: 7.05, stop: 8.65, step: 0.4}, 8.85]}
      - *hamming
