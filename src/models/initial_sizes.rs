//! The sizes that crystals start from, in the models where they simply add.

use crate::support::error::{Error, LARGEST_AMOUNT, Result, require_room_for};

/// What a builder was given, if anything.
#[derive(Clone, Debug, Default)]
pub(super) struct InitialSizes(Option<Vec<f64>>);

impl InitialSizes {
    /// Reads no further than it takes to see that there are too many.
    pub(super) fn new(sizes: impl IntoIterator<Item = f64>, crystals: usize) -> Self {
        Self(Some(sizes.into_iter().take(crystals + 1).collect()))
    }

    /// One valid size per crystal: 0 unless given.
    pub(super) fn checked(self, crystals: usize) -> Result<Vec<f64>> {
        let mut sizes = Vec::new();
        if let Some(given) = self.0 {
            sizes = given;
        } else {
            require_room_for("the list of initial sizes", &mut sizes, crystals)?;
            sizes.resize(crystals, 0.0);
        }
        if sizes.len() != crystals {
            let allowed = format!("[{crystals}], one size per crystal");
            return Err(Error::shape(
                "the list of initial sizes",
                &[sizes.len()],
                allowed,
            ));
        }
        match sizes
            .iter()
            .position(|size| !(0.0..=LARGEST_AMOUNT).contains(size))
        {
            Some(index) => Err(Error::parameter(
                format!("initial size {index}"),
                sizes[index],
                "from 0 to 1e100",
            )),
            None => Ok(sizes),
        }
    }
}
