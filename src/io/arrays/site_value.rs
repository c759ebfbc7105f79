//! How each kind of field is stored.

use crate::labelling::{Label, Phase};

/// A value of a field that can be written as .npy or VTK.
///
/// | Type | Stored as |
/// |---|---|
/// | `f64` | a 64-bit float |
/// | `bool` | a byte: 0 or 1 |
/// | [`Phase`] | a byte: 0 solution, 1 interface, 2 crystal, 3 blocked, 4 reservoir |
/// | `Option<Label>` | a 64-bit integer: the owner, or -1 for none |
pub trait SiteValue: Stored {}

impl<T: Stored> SiteValue for T {}

/// Out of users' reach, so that the list of types can grow.
pub trait Stored: Copy {
    const NUMPY_TYPE: &'static str;
    const VTK_TYPE: &'static str;
    type Bytes: AsRef<[u8]>;

    fn little_endian(self) -> Self::Bytes;
}

macro_rules! stored {
    ($kind:ty, $numpy:literal, $vtk:literal, $number:ty, $convert:expr) => {
        impl Stored for $kind {
            const NUMPY_TYPE: &'static str = $numpy;
            const VTK_TYPE: &'static str = $vtk;
            type Bytes = [u8; size_of::<$number>()];

            fn little_endian(self) -> Self::Bytes {
                <$number>::to_le_bytes($convert(self))
            }
        }
    };
}

stored!(f64, "<f8", "Float64", f64, f64::from);
stored!(bool, "|b1", "UInt8", u8, u8::from);
stored!(Option<Label>, "<i8", "Int64", i64, |owner: Self| owner
    .map_or(-1, i64::from));
stored!(Phase, "|u1", "UInt8", u8, |phase| match phase {
    Phase::Solution => 0,
    Phase::Interface => 1,
    Phase::Crystal => 2,
    Phase::Blocked => 3,
    Phase::Reservoir => 4,
});
