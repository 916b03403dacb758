//! Fermata's renderer, exports and their command line.
