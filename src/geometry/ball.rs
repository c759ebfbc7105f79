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
