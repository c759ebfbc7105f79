//! The scale on which the edges of classes lie, and the percentiles between them.

use super::quantiles::{Percentiles, SHARE_ROUNDING, between};
use crate::support::error::Result;

/// Classes whose widths agree to this share are equally wide, but for the rounding of their edges.
const EQUAL_WIDTHS: f64 = 0.02;

/// The size `share` of the way from `low` to `high`, on an `even` scale or a logarithmic one.
pub(super) fn part_way(low: f64, high: f64, share: f64, even: bool) -> f64 {
    if even || low == 0.0 {
        between(low, high, share)
    } else {
        between(low.ln(), high.ln(), share).exp()
    }
}

pub(super) fn are_equal(widths: impl Iterator<Item = f64> + Clone) -> bool {
    let widest = widths.clone().fold(0.0, f64::max);
    widths.fold(widest, f64::min) >= widest * (1.0 - EQUAL_WIDTHS)
}

/// For rising classes whose `shares` sum to 1.
pub(super) fn interpolated_percentiles(edges: &[[f64; 2]], shares: &[f64]) -> Result<Percentiles> {
    // A class from 0 takes all that is too small to measure, whatever the scale of the others.
    let measured = edges.iter().filter(|[low, _]| *low > 0.0);
    let even = match measured.clone().count() {
        0 | 1 => are_equal(edges.iter().map(|[low, high]| high - low)),
        _ => are_equal(measured.map(|[low, high]| high - low)),
    };
    Percentiles::from_quantiles(|wanted| {
        let mut left = wanted;
        for (&[low, high], &share) in edges.iter().zip(shares) {
            if share > 0.0 && left - SHARE_ROUNDING <= share {
                return part_way(low, high, (left / share).min(1.0), even);
            }
            left -= share;
        }
        edges[edges.len() - 1][1]
    })
}
