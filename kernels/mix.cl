// Adds up the sources, by the tree reduction of the papers. Both engines end with it. OpenCL C 1.2.
//
// The host defines COLUMNS and LEAVES, a power of two: the size of a work-group.

// Each source has a row of `width` numbers, and LEAVES work-items share each column. Each adds up its own
// share of the rows. Then half of them add the other half's sums to theirs, until one is left.
kernel void mix_sources(global const float *rows, uint sources, uint width, global float *sums) {
    local float partial[LEAVES][COLUMNS];
    const uint column = get_global_id(0), own = get_local_id(0), leaf = get_local_id(1);
    float sum = 0.0f;
    for (uint source = leaf; source < sources && column < width; source += LEAVES) {
        sum += rows[source * width + column];
    }
    partial[leaf][own] = sum;
    for (uint left = LEAVES / 2; left > 0; left /= 2) {
        barrier(CLK_LOCAL_MEM_FENCE);
        if (leaf < left) {
            partial[leaf][own] += partial[leaf + left][own];
        }
    }
    if (leaf == 0 && column < width) {
        sums[column] = partial[0][own];
    }
}
