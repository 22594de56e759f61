// Parametric models as in the 2020 paper: a work-group for each source, with a work-item for each of
// 16 sections of 2 ears, and then mix.cl. OpenCL C 1.2.
//
// The paper stops at a barrier after every sample, while one work-item an ear adds up the sections.
// Here each section runs through a TILE of samples, and then every work-item adds up one of them.
//
// The host defines WINDOW (the samples of each source's past), TAPS (of the fractional delay) and
// PARALLEL (1 for that form, 0 for partial fractions). The recursion is the processor's engine's.

#define SECTIONS 16
#ifndef TILE
#define TILE SECTIONS
#endif
// Keeps a section that rings out away from denormal numbers.
#define FLOOR 1e-18f

// One ear's filter. Matches `Filter` on the host.
typedef struct {
    float a2[SECTIONS], k[SECTIONS], band[SECTIONS], low[SECTIONS];
    float delay_taps[TAPS];
    float level;
    uint whole_samples;
} Filter;

// Matches `Source` on the host.
typedef struct {
    Filter from[2], to[2];
    uint voice;
    uint was_silent;
} Source;

typedef struct {
    float y[SECTIONS], v[SECTIONS], x[SECTIONS];
} State;

float delayed(global const float *now, global const Filter *filter) {
    global const float *newest = now - filter->whole_samples;
    float sum = 0.0f;
    for (int age = 0; age < TAPS; age++) {
        sum += filter->delay_taps[age] * newest[-age];
    }
    return sum;
}

float4 coefficients(global const Filter *filter, uint section) {
    return (float4)(filter->a2[section], filter->k[section], filter->band[section], filter->low[section]);
}

// `states` stays on the device. `snapshots` is a copy, from which the processor could carry on.
kernel void filter_sources(global const Source *sources, global const float *windows, uint len,
                           global State *states, global State *snapshots, global float *filtered) {
    local float inputs[2][TILE];
    // One spare column keeps the rows of a tile in different banks.
    local float outputs[2][TILE][SECTIONS + 1];

    const uint section = get_local_id(0), ear = get_local_id(1), place = get_group_id(0);
    global const Source *source = sources + place;
    global const Filter *from = source->from + ear, *to = source->to + ear;
    global const float *input = windows + (place + 1) * WINDOW - len;
    global State *state = states + source->voice * 2 + ear;

    const float4 start = coefficients(from, section);
    const float4 slope = (coefficients(to, section) - start) / (float)len;
    float y = source->was_silent ? 0.0f : state->y[section];
    float v = source->was_silent ? 0.0f : state->v[section];
    float x = source->was_silent ? 0.0f : state->x[section];
    // The numerator as weights of the last output and of its last change.
    const float2 numerator = !PARALLEL ? (float2)(2.0f, 0.0f)
                           : section == 0 ? (float2)(4.0f, -1.0f) : (float2)(0.0f, 1.0f);

    for (uint first = 0; first < len; first += TILE) {
        const uint count = min((uint)TILE, len - first), own = first + section;
        const float fade = (float)(own + 1) / (float)len;
        if (section < count) {
            inputs[ear][section] = mix(delayed(input + own, from), delayed(input + own, to), fade);
        }
        barrier(CLK_LOCAL_MEM_FENCE);

        for (uint n = 0; n < count; n++) {
            // Coefficients move on every other sample.
            const float4 c = start + slope * (float)min((first + n + 2) & ~1u, len);
            const float next = inputs[ear][n];
            const float drive = PARALLEL ? c.z * next : c.z * (next - x) + c.w * (next + x);
            const float past = numerator.x * y + numerator.y * v;
            v = (c.x * v + (drive + FLOOR)) - c.y * y;
            y += v;
            x = next;
            outputs[ear][n][section] = past + v;
        }
        barrier(CLK_LOCAL_MEM_FENCE);

        if (section < count) {
            float sum = mix(from->level, to->level, fade) * inputs[ear][section];
            for (uint other = 0; other < SECTIONS; other++) {
                sum += outputs[ear][section][other];
            }
            filtered[(place * 2 + ear) * len + own] = sum;
        }
    }

    global State *snapshot = snapshots + place * 2 + ear;
    snapshot->y[section] = state->y[section] = y;
    snapshot->v[section] = state->v[section] = v;
    snapshot->x[section] = state->x[section] = x;
}
