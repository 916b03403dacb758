// `faust -a` wraps each program in this file, which exports the function that `bench/src/peer.rs` calls.

#include "faust/dsp/dsp.h"
#include "faust/gui/UI.h"
#include "faust/gui/meta.h"

<<includeIntrinsic>>
<<includeclass>>

static mydsp program;
static const bool is_ready = (program.init(48000), true);

extern "C" [[gnu::visibility("default")]] void JOB(int frames, float *input, float *left, float *right) {
    float *inputs[] = {input, input}, *outputs[] = {left, right};
    program.compute(frames, inputs, outputs);
}
