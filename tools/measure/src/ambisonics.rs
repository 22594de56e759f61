//! Plane waves in Ambisonics, from the formulas of the two conventions as they are published.

/// The gains in ACN order and SN3D, for a direction in degrees.
pub fn ambix_gains(order: usize, azimuth: f32, elevation: f32) -> Vec<f32> {
    let (azimuth, elevation) = (f64::from(azimuth).to_radians(), f64::from(elevation).to_radians());
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    // Rodrigues' formula, term by term.
    let legendre = |l: i32, m: i32| {
        let term = |k: i32| {
            let below = factorial(k) * factorial(l - k) * factorial(l - 2 * k - m);
            (-1.0_f64).powi(k) * factorial(2 * l - 2 * k) / below
                * elevation.sin().powi(l - 2 * k - m)
        };
        (0..=(l - m) / 2).map(term).sum::<f64>() * elevation.cos().powi(m) / 2.0_f64.powi(l)
    };
    let gain = |l: i32, m: i32| {
        let level = (if m == 0 { 1.0 } else { 2.0 } * factorial(l - m.abs())
            / factorial(l + m.abs()))
        .sqrt();
        let (sin, cos) = (f64::from(m.abs()) * azimuth).sin_cos();
        (level * legendre(l, m.abs()) * if m < 0 { sin } else { cos }) as f32
    };
    (0..=order as i32).flat_map(|l| (-l..=l).map(move |m| gain(l, m))).collect()
}

/// The gains of Furse and Malham's W X Y Z R S T U V K L M N O P Q.
pub fn fuma_gains(azimuth: f32, elevation: f32) -> [f32; 16] {
    let (a, (sin, cos)) = (azimuth.to_radians(), elevation.to_radians().sin_cos());
    let around = |m: f32, factor: f32| [(m * a).cos() * factor, (m * a).sin() * factor];
    let ([x, y], [s, t], [u, v]) =
        (around(1.0, cos), around(1.0, 2.0 * sin * cos), around(2.0, cos * cos));
    let [l, m] = around(1.0, (135.0_f32 / 256.0).sqrt() * cos * (5.0 * sin * sin - 1.0));
    let ([n, o], [p, q]) =
        (around(2.0, 6.75_f32.sqrt() * sin * cos * cos), around(3.0, cos.powi(3)));
    let (r, k) = (1.5 * sin * sin - 0.5, sin * (2.5 * sin * sin - 1.5));
    [0.5_f32.sqrt(), x, y, sin, r, s, t, u, v, k, l, m, n, o, p, q]
}

/// A channel of `signal` for each of `gains`.
pub fn encoded(signal: &[f32], gains: &[f32]) -> Vec<Vec<f32>> {
    gains.iter().map(|gain| signal.iter().map(|sample| gain * sample).collect()).collect()
}
