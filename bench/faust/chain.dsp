// The benchmark's full effect chain without the time effect, moved by four lanes.
// Unlike Fermata, it follows no transport, sends no MIDI and declicks only the drift.
import("stdfaust.lib");
import("lanes.lib");

lane1 = linear(2, no.noises(5, 0));
lane2 = eased(2, no.noises(5, 1));
lane3 = (2 * eased(8, no.noises(5, 2)) + eased(16, no.noises(5, 3))) / 3;
lane4 = os.osc(0.5);

exp2(octaves) = exp(log(2) * octaves);
both(effect) = effect, effect;

drift = de.fdelayltv(3, 1024, si.smooth(0.999, 0.01 * ma.SR * (0.5 + 0.15 * lane1)));

drive(x) = x + (added - si.smooth(0.99935, added))
with {
    amount = 0.5 + 0.15 * lane3;
    square = (amount * (5 + 27 * amount ^ 4)) ^ 2;
    root = sqrt(1 + square * x * x);
    added = (x + x') * (sqrt(1 + square * 0.0256) / (root + root') - 0.5);
};

crush(x) = floor(held * levels + 0.5) / levels
with {
    amount = 0.3 + 0.15 * lane2;
    halvings = int(4 * amount);
    every(period) = ba.sAndH((ba.time & (period - 1)) == 0, x);
    held = between(every(1 << halvings), every(2 << halvings), 4 * amount - halvings);
    levels = exp2(11 - 8 * amount);
};

filter = fi.svf.lp(cutoff, 0.707 * exp2(0.9 + 0.675 * lane3)) : fi.svf.lp(cutoff, 0.707)
with {
    cutoff = 1200 * exp2(2.25 * lane1);
};

width(left, right) = left + side, right - side
with {
    side = (left - right) * 0.25 * lane3;
};

pan = *(cos(angle) - sin(angle)), *(cos(angle) + sin(angle))
with {
    angle = lane2 * 0.8 * ma.PI / 4;
};

gain = *(exp2(0.6 * lane4));

echo(x) = x + ((fed + x * (0.3 + 0.25 * lane2) : @(17999) : si.smooth(0.8)) ~ _)
with {
    fed = fi.dcblocker : *(0.4) : limited;
    limited(y) = select2(abs(y) > 0.5, y, ma.signum(y) * (1 - 0.25 / max(0.5, abs(y))));
};

effects = both(drift : drive : crush : filter) : width : pan : both(gain : echo);
split = fi.crossover3LR4(100, 8000) : route(3, 3, 1, 2, 2, 1, 3, 3) : _, +;

process = both(split) : route(4, 4, 1, 1, 2, 3, 3, 2, 4, 4) : effects, _, _ :> _, _;
