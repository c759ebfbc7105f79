//! Colours that stay apart for colour-blind readers.

use std::fmt;

use crate::labelling::Label;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rgb(pub [u8; 3]);

pub(super) const WHITE: Rgb = Rgb::hex(0xffffff);
pub(super) const INK: Rgb = Rgb::hex(0x1a1a1a);

/// Okabe and Ito's palette, without the yellow, which is faint on white.
pub(super) const SERIES: [Rgb; 7] = [
    Rgb::hex(0x0072b2),
    Rgb::hex(0xd55e00),
    Rgb::hex(0x009e73),
    Rgb::hex(0x000000),
    Rgb::hex(0xcc79a7),
    Rgb::hex(0xe69f00),
    Rgb::hex(0x56b4e9),
];

/// Blues for free crystals, then as many oranges for collided ones.
pub(super) const CRYSTALS: [Rgb; 8] = [
    Rgb::hex(0x0072b2),
    Rgb::hex(0x56b4e9),
    Rgb::hex(0x1f4f96),
    Rgb::hex(0x2b93ce),
    Rgb::hex(0xd55e00),
    Rgb::hex(0xe69f00),
    Rgb::hex(0xb04a00),
    Rgb::hex(0xf08228),
];

/// Blocked sites, and those of a reservoir.
pub(super) const CLOSED: [Rgb; 2] = [Rgb::hex(0x9a9a9a), Rgb::hex(0xd3eee5)];

/// What a legend calls free crystals, and collided ones.
pub(super) const CRYSTAL_NAMES: [&str; 2] = ["free", "collided"];

/// A crystal's place in [`CRYSTALS`].
pub(super) fn crystal_hue(label: Label, collided: bool) -> usize {
    let hues = CRYSTALS.len() / 2;
    label as usize % hues + usize::from(collided) * hues
}

/// Viridis, from the lowest value to the highest.
pub(super) fn gradient() -> Vec<Rgb> {
    (0..256)
        .map(|level| Rgb(colorous::VIRIDIS.eval_rational(level, 256).into_array()))
        .collect()
}

impl Rgb {
    pub(super) const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self([red, green, blue])
    }

    /// The colour `share` of the way to `other`.
    pub(super) fn towards(self, other: Self, share: f64) -> Self {
        let mix = |own: u8, other: u8| f64::from(own) * (1.0 - share) + f64::from(other) * share;
        Self(std::array::from_fn(|channel| {
            mix(self.0[channel], other.0[channel]).round() as u8
        }))
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
