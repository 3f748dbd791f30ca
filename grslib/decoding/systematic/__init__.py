"""The systematic forms that decoders share: sorting, interpolation and the change of basis."""
