"""Linear codes, the families of named codes, and the finite fields that they are built on."""
