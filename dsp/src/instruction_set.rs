//! The families of vector instructions. `simd` finds out which of them a processor has.

/// A family of vector instructions. A renderer takes the best one there is unless told otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Plain code, on any processor.
    Scalar,
    /// 128-bit SSE, on any x86-64 processor.
    Sse,
    /// 256-bit AVX2 with fused multiply-add.
    Avx2,
    /// 512-bit AVX-512, as on Ice Lake, Zen 4 and later.
    Avx512,
    /// 128-bit NEON, on any aarch64 processor.
    Neon,
}
