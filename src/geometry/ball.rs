//! The geometry of a disc or a sphere.

use std::f64::consts::PI;

pub(crate) fn size(dimensions: usize, radius: f64) -> f64 {
    gain(dimensions, 0.0, radius)
}

pub(crate) fn radius(dimensions: usize, size: f64) -> f64 {
    if dimensions == 3 {
        (size * (0.75 / PI)).cbrt()
    } else {
        (size / PI).sqrt()
    }
}

/// As [`radius`] to a few units of the last digit. The standard cube root takes four times as long.
#[inline(always)]
pub(crate) fn quick_radius(dimensions: usize, size: f64) -> f64 {
    let cube = size * (0.75 / PI);
    if dimensions != 3 || cube < 1e-290 {
        return radius(dimensions, size);
    }
    // A third of the exponent gives the inverse root to 3%, and each round then triples the digits.
    let mut inverse = f64::from_bits(0x553e_f0ff_289d_d796 - cube.to_bits() / 3);
    for _ in 0..2 {
        let miss = 1.0 - (cube * inverse) * (inverse * inverse);
        inverse += inverse * miss * (1.0 / 3.0 + miss * (2.0 / 9.0));
    }
    let root = cube * inverse * inverse;
    root + (cube - root * root * root) * (inverse * inverse / 3.0)
}

pub(crate) fn surface(dimensions: usize, radius: f64) -> f64 {
    if dimensions == 3 {
        4.0 * PI * radius * radius
    } else {
        2.0 * PI * radius
    }
}

/// What the size gains if the radius gains `step`, to full precision however small that is.
pub(crate) fn gain(dimensions: usize, radius: f64, step: f64) -> f64 {
    if dimensions == 3 {
        4.0 * PI * step * (radius * (radius + step) + step * step / 3.0)
    } else {
        PI * step * (2.0 * radius + step)
    }
}

#[cfg(test)]
#[test]
fn the_quick_cube_root_is_the_standard_one_to_rounding() {
    for size in (-20_000..20_000)
        .map(|power| 1.035_f64.powi(power))
        .chain([0.0])
    {
        approx::assert_ulps_eq!(
            quick_radius(3, size),
            radius(3, size),
            epsilon = 0.0,
            max_ulps = 2
        );
    }
}
