//! What a usual head does, for where a measured one does not tell.

/// The radius over the speed of sound, and a tenth more, since long waves go round more slowly.
const RADIUS_SECONDS: f32 = 280e-6;
/// Where the shadow has half its depth.
const SHADOW_HZ: f32 = 2000.0;

/// Woodworth's seconds between the ears, for a sound whose angle to the left has this sine.
pub(super) fn itd(side: f32) -> f32 {
    RADIUS_SECONDS * (side.clamp(-1.0, 1.0).asin() + side)
}

/// How much the near ear gains and the far one loses, in nepers, of a sound from one side.
pub(super) fn shadow(hz: f32) -> f32 {
    hz / (hz + SHADOW_HZ)
}
