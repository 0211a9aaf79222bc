"""An algorithm or a protocol in, a protocol out."""
