"""Parameter files, and `grslib simulate`.

`yaml_file` reads a file into the models of the `*_specs` modules, which check it and build the codes, channels and
decoders. `command` simulates the curves, `live_table` shows the progress, and `outputs` writes the results.
"""
