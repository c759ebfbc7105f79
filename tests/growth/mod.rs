//! The run loop, and the laws of any model.

mod checking;
mod run;
