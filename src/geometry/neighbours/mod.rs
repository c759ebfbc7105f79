//! The searches for points near a place. Each meets a need that the others cannot.
//!
//! | Search | Its points | It finds |
//! |---|---|---|
//! | [`tree`] | sites, however they cluster | the nearest, at a distance that is not known beforehand |
//! | [`cells`] | fill a periodic box | all periodic images within a reach, in runs that can be vectorised |
//! | [`pairs`] | may fill next to nothing of a window | each close pair once, and their number beforehand |
//! | [`spacing`] | are added one by one | whether there is still room for the next |

pub(crate) mod cells;
pub(crate) mod pairs;
pub(crate) mod spacing;
pub(crate) mod tree;
