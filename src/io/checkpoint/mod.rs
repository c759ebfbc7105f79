//! Saving a model to a file and resuming it.
