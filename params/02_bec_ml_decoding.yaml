# A curve ends at its first point below target_fer, so the last value of a sweep is often not simulated.
# † marks a choice that the paper leaves open.
definitions:
  grs: &grs {kind: grs, m: 8, seed: 1}
  polar: &polar {kind: polar, crc: [6, 5, 0]}  # † the polynomial; † designed anew at each ε
  small: &small {length: 120, dimension: 60, seed: 1}  # †
  deep: &deep {decoder: {kind: erasure}, target_fer: 1e-5}

example:
  code: {kind: grs, m: 3, length: 18, dimension: 9, seed: 1}
  channel: {kind: bec, probability: 0.35}
  decoder: {kind: erasure}
  seed: 6  # a frame that needs a change of basis

titles:
  table1_iterations: Table I. Elimination steps on the erasure channel
  fig04_distances: The minimum distances of the codes of Fig. 4

captions:
  fig04_distances: >-
    The minimum distance d of each binary image in Fig. 4, and its number of codewords of weight d. The last two columns
    are at the lowest simulated erasure probability ε: the error rate, and the part of it that those codewords explain.
  table1_iterations: >-
    Table I. Mean elimination steps for GRS codes of length 1024 over GF(2⁸), over the frames that have fewer than k
    complete symbols and at least K known bits. The last column gives both means over all frames.

table:
  codes:
    - {<<: *grs, length: 1024, dimension: 256}
    - {<<: *grs, length: 1024, dimension: 512}
    - {<<: *grs, length: 1024, dimension: 768}
  probabilities: [0.1, 0.2, 0.3]
  paper_trials: 1e6
  paper_rounding: 0.005
  paper_values:  # Zheng and Ma's Table I: a row for each probability
    elimination: [[34.89, 51.75, 76.80], [51.27, 102.41, 153.61], [76.80, 153.60, 188.75]]
    lagrange: [[2.44, 9.69, 40.97], [10.67, 44.58, 106.33], [26.26, 88.28, 138.55]]

readings:
  tightness_level: 2e-2  # Approx-UB is compared with a simulation at the ε where it has this value,
  tightness_effort: 15  # with this many times the usual number of errors
  field_size_probability: 0.35  # the ε at which the fields of Fig. 4 are compared

claims:
  iterations_saving_percent:
    claim: Change of basis saves over 30 % of the steps for every code (smallest saving, %)
    above: 30
  grs_beats_polar:
    claim: GRS beats polar with CRC under ML (smallest lead in ε at FER 1e-5)
    above: 0
  approx_ub_tightens:
    claim: Approx-UB tightens with length (Approx-UB/FER at N = 2048 divided by that at N = 256)
    below: 1
  rs_degrades_with_m:
    claim: RS degrades as m grows (FER at m = 20 divided by that at m = 5)
    above: 2
  grs_stable_in_m:
    claim: GRS does not change with m (highest FER divided by lowest)
    below: 2
  grs_distance_in_large_fields:
    claim: GRS has the larger minimum distance in large fields (smallest lead over RS for m ≥ 10)
    above: 0.5  # distances are whole numbers, so a tie fails

figures:
  fig02_bec_rate_half:
    title: Fig. 2. GRS and polar codes of rate 1/2 with erasures
    <<: *deep
    caption: >-
      Fig. 2. Rate-1/2 codes on the BEC under ML decoding: (a) GRS codes over GF(2⁸) with Approx-UB; (b) polar codes
      with CRC-6, with Arıkan's lower bound for successive cancellation of polar codes without it.
    curves:
      - label: GRS, N = 256
        panel: a
        code: {<<: *grs, length: 256, dimension: 128}
        channel: {kind: bec, probability: [{start: 0.48, stop: 0.36, step: 0.02}, 0.355]}
      - label: GRS, N = 512
        panel: a
        code: {<<: *grs, length: 512, dimension: 256}
        channel: {kind: bec, probability: [{start: 0.486, stop: 0.402, step: 0.014}, 0.399]}
      - label: GRS, N = 1024
        panel: a
        code: {<<: *grs, length: 1024, dimension: 512}
        channel: {kind: bec, probability: [{start: 0.491, stop: 0.431, step: 0.01}, 0.429]}
      - label: GRS, N = 2048
        panel: a
        code: {<<: *grs, length: 2048, dimension: 1024}
        channel: {kind: bec, probability: [{start: 0.4935, stop: 0.4515, step: 0.007}, 0.45]}
      - label: polar, N = 256
        panel: b
        code: {<<: *polar, length: 256, dimension: 128}
        channel: {kind: bec, probability: [{start: 0.475, stop: 0.295, step: 0.03}, 0.285]}
      - label: polar, N = 512
        panel: b
        code: {<<: *polar, length: 512, dimension: 256}
        channel: {kind: bec, probability: [{start: 0.485, stop: 0.305, step: 0.03}, 0.295]}
      - label: polar, N = 1024
        panel: b
        code: {<<: *polar, length: 1024, dimension: 512}
        channel: {kind: bec, probability: [{start: 0.475, stop: 0.295, step: 0.03}, 0.285]}
      - label: polar, N = 2048
        panel: b
        code: {<<: *polar, length: 2048, dimension: 1024}
        channel: {kind: bec, probability: [{start: 0.455, stop: 0.305, step: 0.03}, 0.29]}

  fig03_bec_high_rate:
    title: Fig. 3. High-rate GRS codes with erasures
    <<: *deep
    caption: >-
      Fig. 3. GRS codes of rate 0.975 on the BEC under ML decoding, with Approx-UB. The longest is over GF(2⁹), the
      others over GF(2⁸).
    curves:
      - label: N = 960
        code: {<<: *grs, length: 960, dimension: 936}
        channel: {kind: bec, probability: [0.022, 0.018, 0.015, 0.012, 0.01, 0.008, 0.0068, 0.0055, 0.005, 0.0045]}
      - label: N = 1280
        code: {<<: *grs, length: 1280, dimension: 1248}
        channel: {kind: bec, probability: [0.023, 0.02, 0.017, 0.0145, 0.0125, 0.0105, 0.0085, 0.008]}
      - label: N = 1600
        code: {<<: *grs, length: 1600, dimension: 1560}
        channel: {kind: bec, probability: [0.023, 0.0205, 0.018, 0.016, 0.014, 0.012, 0.0103, 0.0098]}
      - label: N = 1920
        code: {<<: *grs, length: 1920, dimension: 1872}
        channel: {kind: bec, probability: [0.023, 0.021, 0.019, 0.017, 0.015, 0.0132, 0.0116, 0.0112]}
      - label: N = 4104
        code: {<<: *grs, m: 9, length: 4104, dimension: 4005}  # † K
        channel: {kind: bec, probability: [0.023, 0.0215, 0.02, 0.0185, 0.017, 0.016, 0.0149, 0.0146]}

  fig04_bec_field_size:
    title: Fig. 4. Why the multipliers are needed
    <<: *deep
    caption: >-
      Fig. 4. Binary images of size [120, 60] over fields GF(2ᵐ), on the BEC under ML decoding: (a) plain RS codes;
      (b) GRS codes. All fields use Conway polynomials.
    channel:
      kind: bec
      probability: [{start: 0.45, stop: 0.3, step: 0.025}, 0.287, 0.27, 0.25, {start: 0.22, stop: 0.1, step: 0.03}, 0.08, 0.06]
    curves:
      - {label: "RS, m = 5", panel: a, code: {<<: *small, kind: rs, m: 5}}
      - {label: "RS, m = 6", panel: a, code: {<<: *small, kind: rs, m: 6}}
      - {label: "RS, m = 10", panel: a, code: {<<: *small, kind: rs, m: 10}}
      - {label: "RS, m = 12", panel: a, code: {<<: *small, kind: rs, m: 12}}
      - {label: "RS, m = 15", panel: a, code: {<<: *small, kind: rs, m: 15}}
      - {label: "RS, m = 20", panel: a, code: {<<: *small, kind: rs, m: 20}}
      - {label: "GRS, m = 5", panel: b, code: {<<: *small, kind: grs, m: 5}}
      - {label: "GRS, m = 6", panel: b, code: {<<: *small, kind: grs, m: 6}}
      - {label: "GRS, m = 10", panel: b, code: {<<: *small, kind: grs, m: 10}}
      - {label: "GRS, m = 12", panel: b, code: {<<: *small, kind: grs, m: 12}}
      - {label: "GRS, m = 15", panel: b, code: {<<: *small, kind: grs, m: 15}}
      - {label: "GRS, m = 20", panel: b, code: {<<: *small, kind: grs, m: 20}}
