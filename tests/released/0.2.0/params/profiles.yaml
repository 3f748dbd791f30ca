# How hard each profile works. The seeds differ, so that every run is an independent check of the record.
profiles:
  smoke:
    seed: 3
    table_trials: 2000
    bound_tolerance: 0.2
    stopping: {max_errors: 60, max_frames: 40000, floor_fer: 1e-2}
    overrides:
      rare_check: {estimator: rare, relative_error: 0.3, floor_fer: null}
      rare_errors: {estimator: rare, relative_error: 0.3}
      decoder_limit: {max_errors: 10, floor_fer: 0.05}
      decoder_settings: {max_errors: 10, max_frames: 500}
      ternary_near_ml: &one_glance {max_frames: 40, floor_fer: 0.5}
      length_256: *one_glance
      length_256_deeper: *one_glance
      reed_solomon: *one_glance
      decoder_choice: {max_frames: 100}
      doubt: {max_frames: 2000}
      alphabets: *one_glance
      fading: {floor_fer: 0.05}
      binary_symmetric: *one_glance
      z_channel: {max_errors: 20, floor_fer: 0.1}
      z_channel_weights: {max_frames: 500}

  quick:
    seed: 2
    table_trials: 20000
    bound_tolerance: 0.1
    stopping: {estimator: auto, max_errors: 50, plain_frames: 30000, relative_error: 0.5, brief_pilot: true}
    overrides:
      # Polar and plain RS codes fail through a few light words at a typical number of erasures, where tilting ε
      # saves nothing. So these rivals stop early.
      fig02_bec_rate_half/b: {estimator: plain, max_errors: 20, floor_fer: 3e-3}
      fig04_bec_field_size/a: {estimator: plain, floor_fer: 2e-4}
      fig04_bec_field_size: {max_errors: 150, plain_frames: 3e5}
      rare_check: {estimator: rare, relative_error: 0.2, brief_pilot: false}
      rare_errors: {estimator: rare, floor_fer: 1e-5}
      better_codes: {estimator: plain, floor_fer: 2e-3}
      decoder_limit: {estimator: plain, max_errors: 5, max_frames: 1000, floor_fer: 1e-2}
      decoder_settings: {estimator: plain, max_errors: 5, max_frames: 500}
      decoder_settings/a: {estimator: plain, max_errors: 10}
      # Past LC-OSD's reach an error costs about a second, so these get a few errors at their highest rates.
      ternary_near_ml: &few_errors {estimator: plain, max_errors: 3, floor_fer: 1e-2}
      length_256: *few_errors
      length_256_deeper: *few_errors
      reed_solomon: {<<: *few_errors, max_frames: 256, floor_fer: 2e-2}
      decoder_choice: {estimator: plain, max_errors: 10, max_frames: 256}
      decoder_choice/a: {estimator: plain, max_errors: 1e5, max_frames: 1e4}
      doubt: {max_frames: 10000}
      alphabets: {estimator: plain, max_errors: 5, floor_fer: 1e-2}
      alphabets/5PAM: &first_point {estimator: plain, max_frames: 64, floor_fer: 0.5}  # a check, too short to be read
      alphabets/7PAM: *first_point
      fading: {estimator: plain, max_errors: 20, floor_fer: 3e-3}
      binary_symmetric: {<<: *few_errors, floor_fer: 2e-2}
      z_channel: {estimator: plain, max_errors: 20, floor_fer: 1e-2}
      z_channel_weights: {max_frames: 3000}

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
      ternary_near_ml: &dear_errors {max_errors: 30, deep_errors: 50, deep_fer: 2e-3}
      length_256: *dear_errors
      length_256_deeper: *dear_errors
      reed_solomon: *dear_errors
      decoder_choice: {max_errors: 50}
      decoder_choice/a: {max_errors: 1e5, max_frames: 2e5}  # cheap, and a short run would time the decoder's set-up
      doubt: {max_frames: 100000}
      alphabets: {max_errors: 30, deep_errors: 60, deep_fer: 5e-3}
      alphabets/7PAM: {max_errors: 15, deep_errors: 30, deep_fer: 5e-3}
      fading: {deep_errors: 50}
      binary_symmetric: *dear_errors
      z_channel: {deep_errors: 50}
      z_channel_weights: {max_frames: 20000}
