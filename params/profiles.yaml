# How much work each profile does. The profile `paper` makes the record: the reference results in figures/paper/.
# The seeds differ, so that a run of another profile is an independent check of the record.
profiles:
  # It runs every cell and decodes the first points of every curve. That finds a broken decoder, but no small error.
  smoke:
    seed: 3
    table_trials: 500
    bound_tolerance: 0.4
    stopping: {max_errors: 20, max_frames: 256, floor_fer: 0.05}
    overrides:
      fig02_bec_rate_half: {max_frames: 128}
      fig08_ternary_source_hamming: {max_frames: 64}
      fig10_binary_source_hamming: {max_frames: 64}
      rare_check: &sampled {estimator: rare, relative_error: 0.5, max_frames: 4096, brief_pilot: true, floor_fer: 1e-2}
      rare_errors: *sampled
      decoder_limit: {max_frames: 32}
      decoder_settings: {max_frames: 16}
      decoder_settings/a: {max_frames: 256}
      ternary_near_ml: &first_point_only {max_frames: 6, floor_fer: 0.5}
      length_256: *first_point_only
      length_256_deeper: *first_point_only
      reed_solomon: *first_point_only
      decoder_choice: {max_frames: 16}
      doubt: {max_frames: 500}
      alphabets: *first_point_only
      binary_symmetric: *first_point_only
      z_channel: {max_frames: 128, floor_fer: 0.5}
      z_channel_weights: {max_frames: 200}
      comparison_128: {max_frames: 256, floor_fer: 0.1}
      comparison_256: {max_frames: 6, floor_fer: 0.2}

  quick:
    seed: 2
    table_trials: 20000
    bound_tolerance: 0.1
    stopping: {estimator: auto, max_errors: 50, plain_frames: 30000, relative_error: 0.5, brief_pilot: true}
    overrides:
      # Polar and plain RS codes fail through a few low-weight codewords at a typical number of erasures, where
      # importance sampling saves nothing. So these baseline curves stop early.
      fig02_bec_rate_half/b: {estimator: plain, max_errors: 20, floor_fer: 3e-3}
      fig04_bec_field_size/a: {estimator: plain, floor_fer: 2e-4}
      fig04_bec_field_size: {max_errors: 150, plain_frames: 3e5}
      rare_check: {estimator: rare, relative_error: 0.2, brief_pilot: false}
      rare_errors: {estimator: rare, floor_fer: 1e-5}
      better_codes: {estimator: plain, floor_fer: 2e-3}
      decoder_limit: {estimator: plain, max_errors: 5, max_frames: 256, floor_fer: 1e-2}
      decoder_settings: {estimator: plain, max_errors: 5, max_frames: 128}
      decoder_settings/a: {estimator: plain, max_errors: 10}
      # These need about one CPU second for each error, so they count only a few, at their highest error rates.
      length_256: &few_errors {estimator: plain, max_errors: 3, floor_fer: 1e-2}
      length_256_deeper: *few_errors
      ternary_near_ml: {<<: *few_errors, max_frames: 256}
      reed_solomon: {<<: *few_errors, max_frames: 64, floor_fer: 2e-2}
      decoder_choice: {estimator: plain, max_errors: 10, max_frames: 128}
      decoder_choice/a: {estimator: plain, max_errors: 1e5, max_frames: 1e4}
      doubt: {max_frames: 10000}
      alphabets: {estimator: plain, max_errors: 5, floor_fer: 1e-2}
      alphabets/5PAM: &first_point {estimator: plain, max_frames: 32, floor_fer: 0.5}  # too short for a crossing
      alphabets/7PAM: *first_point
      fading: {estimator: plain, max_errors: 20, floor_fer: 3e-3}
      binary_symmetric: {<<: *few_errors, floor_fer: 2e-2}
      z_channel: {estimator: plain, max_errors: 20, floor_fer: 1e-2}
      z_channel_weights: {max_frames: 3000}
      comparison_128: {estimator: plain, max_errors: 15, floor_fer: 2e-3}
      comparison_256: {estimator: plain, max_errors: 3, max_frames: 96, floor_fer: 5e-2}

  paper:
    seed: 1
    table_trials: 1e6
    bound_tolerance: 0.03
    stopping: {max_errors: 100, deep_errors: 30, deep_fer: 1e-4, max_frames: 1e8}
    overrides:
      fig04_bec_field_size: {max_errors: 400}
      fig05_bpsk_required_snr: {deep_errors: 35}
      fig06_bpsk_ebch: {deep_errors: 35}
      fig07_ternary_source: {max_errors: 200, deep_errors: 150}
      fig08_ternary_source_hamming: {max_errors: 150, deep_errors: 100}
      fig09_binary_source: {max_errors: 200, deep_errors: 80}
      fig10_binary_source_hamming: {max_errors: 150, deep_errors: 100}
      rare_check: {estimator: rare, relative_error: 0.05}
      rare_errors: {estimator: rare, relative_error: 0.28}
      better_codes: {max_errors: 500, deep_errors: 300}
      controls: {max_errors: 200, deep_errors: 150}
      ternary_near_ml: &expensive {max_errors: 30, deep_errors: 50, deep_fer: 2e-3}
      length_256: *expensive
      length_256_deeper: *expensive
      reed_solomon: *expensive
      decoder_choice: {max_errors: 50}
      decoder_choice/a: {max_errors: 1e5, max_frames: 2e5}  # a shorter run would mostly time the set-up
      doubt: {max_frames: 100000}
      alphabets: {max_errors: 30, deep_errors: 60, deep_fer: 5e-3}
      alphabets/7PAM: {max_errors: 15, deep_errors: 30, deep_fer: 5e-3}
      fading: {deep_errors: 50}
      binary_symmetric: *expensive
      z_channel: {deep_errors: 50}
      z_channel_weights: {max_frames: 20000}
      comparison_128: {deep_errors: 25, deep_fer: 3e-4}
      comparison_256: {max_errors: 20, deep_errors: 15, deep_fer: 3e-4}
