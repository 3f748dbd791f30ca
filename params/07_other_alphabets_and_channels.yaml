# Nothing here is in the paper.
# A curve ends at its first point below target_fer, so the last value of a sweep is often not simulated.
definitions:
  gf2: &gf2 {kind: grs, p: 2, m: 4, length: 64, seed: 1}
  gf3: &gf3 {<<: *gf2, p: 3}
  gf4: &gf4 {<<: *gf2, p: 4}
  gf5: &gf5 {<<: *gf2, p: 5}
  gf7: &gf7 {<<: *gf2, p: 7, m: 2}
  grs: &grs {label: "GRS [128, 64]", code: {kind: grs, m: 8, length: 128, dimension: 64, seed: 1}}
  near_ml: &near_ml {decoder: {kind: stern}, target_fer: 1e-4}
  z: &z {kind: z, probability: [0.24, 0.21, 0.18, 0.15, 0.13, 0.12]}

figures:
  alphabets:
    title: Is three the right number?
    caption: >-
      (a) The SNR that length 64 needs on PAM with 2 to 7 levels. Lines are RCU bounds, and points are GRS codes under
      the Stern decoder. (b) The same, minus the SNR at which the capacity of the Gaussian channel equals the rate.
    decoder: {kind: stern}
    target_fer: 1e-3
    curves:
      - {label: K = 32, panel: BPSK, code: {<<: *gf2, dimension: 32}, channel: {kind: pam, snr_db: [1.7, 2.3, 3.0, 3.5, 3.9]}}
      - {label: K = 40, panel: BPSK, code: {<<: *gf2, dimension: 40}, channel: {kind: pam, snr_db: [3.1, 3.7, 4.4, 4.9, 5.3]}}
      - {label: K = 48, panel: BPSK, code: {<<: *gf2, dimension: 48}, channel: {kind: pam, snr_db: [4.6, 5.2, 6.0, 6.5, 6.9]}}
      - {label: K = 56, panel: BPSK, code: {<<: *gf2, dimension: 56}, channel: {kind: pam, snr_db: [6.3, 7.0, 7.8, 8.3, 8.8]}}
      - {label: K = 20, panel: 3PAM, code: {<<: *gf3, dimension: 20}, channel: {kind: pam, snr_db: [1.6, 2.2, 2.9, 3.4, 3.8]}}
      - {label: K = 30, panel: 3PAM, code: {<<: *gf3, dimension: 30}, channel: {kind: pam, snr_db: [4.1, 4.7, 5.3, 5.8, 6.1]}}
      - {label: K = 40, panel: 3PAM, code: {<<: *gf3, dimension: 40}, channel: {kind: pam, snr_db: [6.3, 6.9, 7.4, 7.9, 8.3]}}
      - {label: K = 50, panel: 3PAM, code: {<<: *gf3, dimension: 50}, channel: {kind: pam, snr_db: [8.6, 9.2, 9.7, 10.2, 10.5]}}
      - {label: K = 16, panel: 4PAM, code: {<<: *gf4, dimension: 16}, channel: {kind: pam, snr_db: [1.6, 2.2, 3.0, 3.5, 3.9]}}
      - {label: K = 32, panel: 4PAM, code: {<<: *gf4, dimension: 32}, channel: {kind: pam, snr_db: [6.3, 6.9, 7.4, 7.9, 8.2]}}
      - {label: K = 40, panel: 4PAM, code: {<<: *gf4, dimension: 40}, channel: {kind: pam, snr_db: [8.4, 9.0, 9.4, 9.9, 10.2]}}
      - {label: K = 48, panel: 4PAM, code: {<<: *gf4, dimension: 48}, channel: {kind: pam, snr_db: [10.3, 10.9, 11.3, 11.8, 12.2]}}
      - {label: K = 56, panel: 4PAM, code: {<<: *gf4, dimension: 56}, channel: {kind: pam, snr_db: [12.6, 13.2, 13.7, 14.2, 14.6]}}
      - {label: K = 14, panel: 5PAM, code: {<<: *gf5, dimension: 14}, channel: {kind: pam, snr_db: [2.2, 3.1, 3.6, 4.0]}}
      - {label: K = 28, panel: 5PAM, code: {<<: *gf5, dimension: 28}, channel: {kind: pam, snr_db: [6.9, 7.5, 8.0, 8.3]}}
      - {label: K = 41, panel: 5PAM, code: {<<: *gf5, dimension: 41}, channel: {kind: pam, snr_db: [10.1, 10.7, 11.0, 11.5, 11.9]}}
      - {label: K = 55, panel: 5PAM, code: {<<: *gf5, dimension: 55}, channel: {kind: pam, snr_db: [14.0, 14.6, 15.0, 15.5, 15.9]}}
      - {label: K = 11, panel: 7PAM, code: {<<: *gf7, dimension: 11}, channel: {kind: pam, snr_db: [1.9, 2.9, 3.5, 3.8]}}
      - {label: K = 23, panel: 7PAM, code: {<<: *gf7, dimension: 23}, channel: {kind: pam, snr_db: [7.4, 8.4, 9.2, 9.6]}}
      - {label: K = 34, panel: 7PAM, code: {<<: *gf7, dimension: 34}, channel: {kind: pam, snr_db: [11.3, 12.2, 12.9, 13.4]}}
      - {label: K = 46, panel: 7PAM, code: {<<: *gf7, dimension: 46}, channel: {kind: pam, snr_db: [13.8, 14.4, 14.7, 15.2, 15.5]}}

  fading:
    title: Rayleigh fading
    <<: *near_ml
    caption: >-
      The GRS code of Fig. 6 on BPSK with independent Rayleigh fading, known to the receiver, under the Stern decoder.
    curves:
      - {<<: *grs, channel: {kind: rayleigh, snr_db: {start: 3, stop: 6, step: 0.6}}}

  binary_symmetric:
    title: The binary symmetric channel
    <<: *near_ml
    caption: The GRS code of Fig. 6 on the BSC, under the Stern decoder.
    curves:
      - {<<: *grs, channel: {kind: bsc, probability: [0.075, 0.065, 0.055, 0.045, 0.037, 0.033]}}

  z_channel:
    title: The Z-channel, with and without the coset
    <<: *near_ml
    caption: >-
      (a) The GRS code of Fig. 6 on the Z-channel, under the Stern decoder, averaged over the messages. (b) New frames
      on the worst channel, grouped by the weight of the codeword. Without a coset, high weights fail more often.
    curves:
      - {<<: *grs, label: with a random coset, channel: *z}
      - {<<: *grs, label: without, channel: {<<: *z, coset: false}}
