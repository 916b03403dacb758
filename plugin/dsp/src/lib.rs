//! FPS-R and R-Line generators, and the real-time engine that plays them.
