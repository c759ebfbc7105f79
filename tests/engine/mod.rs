//! The engine's exact steps are tested with the models that take them.

mod leaps;
