//! Tests of the built bundles and binary, in real hosts.
