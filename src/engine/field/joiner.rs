//! What lies beyond the ends of a row's strips.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

/// Joins the strips of a row to each other.
#[derive(Clone, Copy)]
pub struct Joiner<S: Simd> {
    simd: S,
    is_long: S::m64s,
    is_uneven: bool,
    is_walled: bool,
}

impl<S: Simd> Joiner<S> {
    #[inline(always)]
    pub fn new(simd: S, long_strips: usize, is_walled: bool) -> Self {
        let lane_numbers = from_lanes(simd, |lane| lane as f64);
        let first_short = simd.splat_f64s(f64::from(long_strips as u32));
        Self {
            simd,
            is_long: simd.less_than_f64s(lane_numbers, first_short),
            is_uneven: long_strips < S::F64_LANES,
            is_walled,
        }
    }

    /// Fills the padding with what lies beyond each strip: another strip, the far end of a periodic
    /// row or, at a wall, the site itself, so that nothing flows.
    #[inline(always)]
    pub fn join(self, row: &mut [S::f64s]) {
        let end = row.len() - 1;
        let ends = self.ends([row[1], row[end - 2], row[end - 1]]);
        let [before, last, after] = self.padding(ends, ends);
        if self.is_uneven {
            row[end - 1] = last;
        }
        (row[0], row[end]) = (before, after);
    }

    /// Each strip's first and last site, from a row's first vector and its last two.
    #[inline(always)]
    pub fn ends(self, [first, last_but_one, last]: [S::f64s; 3]) -> [S::f64s; 2] {
        match self.is_uneven {
            true => [
                first,
                self.simd.select_f64s(self.is_long, last, last_but_one),
            ],
            false => [first, last],
        }
    }

    /// The vector before a row with these [`ends`](Self::ends), its last vector, and the one after it.
    #[inline(always)]
    pub fn padding(self, [first, last]: [S::f64s; 2], beyond_walls: [S::f64s; 2]) -> [S::f64s; 3] {
        let (simd, lanes) = (self.simd, S::F64_LANES);
        let mut before = from_lanes(simd, |lane| lane_of::<S>(&last, (lane + lanes - 1) % lanes));
        let mut after = from_lanes(simd, |lane| lane_of::<S>(&first, (lane + 1) % lanes));
        if self.is_walled {
            let lane_numbers = from_lanes(simd, |lane| lane as f64);
            let is_lowest = simd.equal_f64s(lane_numbers, simd.splat_f64s(0.0));
            let is_highest = simd.equal_f64s(lane_numbers, simd.splat_f64s((lanes - 1) as f64));
            before = simd.select_f64s(is_lowest, beyond_walls[0], before);
            after = simd.select_f64s(is_highest, beyond_walls[1], after);
        }
        [before, simd.select_f64s(self.is_long, last, after), after]
    }
}

#[inline(always)]
fn lane_of<S: Simd>(vector: &S::f64s, lane: usize) -> f64 {
    cast_slice(std::slice::from_ref(vector))[lane]
}

#[inline(always)]
fn from_lanes<S: Simd>(simd: S, value: impl Fn(usize) -> f64) -> S::f64s {
    let mut vector = [simd.splat_f64s(0.0)];
    for (lane, slot) in cast_slice_mut::<_, f64>(&mut vector).iter_mut().enumerate() {
        *slot = value(lane);
    }
    vector[0]
}
