// Linear noise at 5 Hz sweeps a low-pass on two channels, which share its coefficients.
import("stdfaust.lib");
import("lanes.lib");

cutoff = 1200 * exp(log(2) * 2.25 * linear(5, no.noise));

process = par(channel, 2, fi.svf.lp(cutoff, 1.3));
