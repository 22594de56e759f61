// Overlap-save convolution in the six stages of the 2018 paper: forward FFT, build filters,
// multiply, reduce (in mix.cl), inverse FFT, fade. OpenCL C 1.2.
//
// The host defines BINS (half the window, a power of two), LOG2_BINS, GROUP (the work-group size)
// and DELAYS (0 in raw mode). The spectrum is that of the processor's engine, sorted: a window of
// real samples is folded into BINS complex ones and twisted, so that it has no special bins.
//
// A source has four filters, each with a path of its own: old left, old right, new left, new right.

#define PATHS 4

// How to blend one ear's filter. Matches `Blend` on the host.
typedef struct {
    uint rows[4];
    float weights[4];
    uint whole_samples;
    uint phase;
    float towards_next_phase;
} Blend;

float2 product(float2 a, float2 b) {
    return (float2)(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

float2 conjugate(float2 a) {
    return (float2)(a.x, -a.y);
}

uint reversed(uint index) {
    uint result = 0;
    for (uint bit = 0; bit < LOG2_BINS; bit++) {
        result = (result << 1) | ((index >> bit) & 1);
    }
    return result;
}

// Radix-2 butterflies on `values`, which start in bit-reversed order. `turns` holds the twist and
// then the twiddle factors. The whole work-group calls this.
void butterflies(local float2 *values, global const float2 *turns) {
    for (uint span = 1; span < BINS; span *= 2) {
        barrier(CLK_LOCAL_MEM_FENCE);
        for (uint pair = get_local_id(0); pair < BINS / 2; pair += GROUP) {
            const uint offset = pair & (span - 1);
            const uint first = 2 * pair - offset;
            const float2 twiddle = turns[BINS + offset * (BINS / 2 / span)];
            const float2 even = values[first];
            const float2 odd = product(values[first + span], twiddle);
            values[first] = even + odd;
            values[first + span] = even - odd;
        }
    }
    barrier(CLK_LOCAL_MEM_FENCE);
}

// A work-group for each source.
kernel void forward(global const float *windows, global const float2 *turns, global float2 *spectra) {
    local float2 values[BINS];
    const uint source = get_global_id(1);
    global const float *window = windows + source * 2 * BINS;
    for (uint n = get_local_id(0); n < BINS; n += GROUP) {
        values[reversed(n)] = product((float2)(window[n], window[n + BINS]), turns[n]);
    }
    butterflies(values, turns);
    for (uint bin = get_local_id(0); bin < BINS; bin += GROUP) {
        spectra[source * BINS + bin] = values[bin];
    }
}

// A work-item for each bin of each path of each source.
kernel void build_filters(global const Blend *blends, global const float2 *responses,
                          global const float2 *whole_delays, global const float2 *fraction_delays,
                          global float2 *paths) {
    const uint bin = get_global_id(0), path = get_global_id(1), ear = path & 1;
    global const Blend *blend = blends + path;
    float2 filter = 0.0f;
    for (uint neighbour = 0; neighbour < 4; neighbour++) {
        filter += blend->weights[neighbour] * responses[(blend->rows[neighbour] * 2 + ear) * BINS + bin];
    }
#if DELAYS
    global const float2 *phase = fraction_delays + blend->phase * 2 * BINS + bin;
    const float2 fraction = phase[0] + blend->towards_next_phase * phase[BINS];
    filter = product(filter, product(fraction, whole_delays[blend->whole_samples * BINS + bin]));
#endif
    paths[path * BINS + bin] = filter;
}

// A work-item for each bin of each path of each source.
kernel void multiply(global const float2 *spectra, global float2 *paths) {
    const uint bin = get_global_id(0), path = get_global_id(1);
    paths[path * BINS + bin] = product(paths[path * BINS + bin], spectra[path / PATHS * BINS + bin]);
}

// A work-group for each path. The inverse transform is the conjugate of that of the conjugate.
kernel void inverse(global const float2 *sums, global const float2 *turns, global float *signals) {
    local float2 values[BINS];
    const uint path = get_global_id(1);
    for (uint bin = get_local_id(0); bin < BINS; bin += GROUP) {
        values[reversed(bin)] = conjugate(sums[path * BINS + bin]);
    }
    butterflies(values, turns);
    for (uint n = get_local_id(0); n < BINS; n += GROUP) {
        const float2 folded = conjugate(product(values[n], turns[n])) * (1.0f / BINS);
        signals[path * 2 * BINS + n] = folded.x;
        signals[path * 2 * BINS + n + BINS] = folded.y;
    }
}

// A work-item for each sample of each ear. Only the last `len` samples of a window are sound.
kernel void fade(global const float *signals, uint len, global float *ears) {
    const uint n = get_global_id(0), ear = get_global_id(1);
    if (n < len) {
        global const float *old = signals + (ear + 1) * 2 * BINS - len + n;
        ears[ear * len + n] = mix(old[0], old[4 * BINS], (float)(n + 1) / (float)len);
    }
}
