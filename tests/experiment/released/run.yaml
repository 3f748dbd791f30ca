# The other files here are what release 0.1.0 wrote for this one.
seed: 7
channel: {kind: bpsk, ebn0_db: {start: 1, stop: 1.7, step: 0.7}}
decoder: {kind: lcosd, delta: 2}
stopping: {max_errors: 20}
curves:
  - {label: RS, code: {kind: rs, m: 4, length: 32, dimension: 28, poly: "19"}}
  - {label: polar, panel: b, code: {kind: polar, length: 16, dimension: 6, crc: [1, 0], design_erasure: 0.4}}
  - label: ternary
    code: {kind: grs, p: 3, m: 2, length: 12, dimension: 6, seed: 4}
    source_bits: 8
    channel: {kind: pam3, ebn0_db: 2}
