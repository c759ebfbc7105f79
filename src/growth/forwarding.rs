//! A model behind a pointer, or in an enum, is a model too.

use super::feed::Feed;
use super::model::GrowthModel;
use crate::support::error::Result;

/// Every method of a trait, handed on. `$inner!(self, method(arguments))` makes the call.
macro_rules! forward {
    (GrowthModel, $inner:ident) => {
        $crate::growth::forward! { $inner:
            fn advance(&mut; steps: u64);
            fn steps(&;) -> u64;
            fn solute(&;) -> f64;
            fn supplied(&;) -> f64;
            fn crystals(&;) -> Vec<$crate::growth::Crystal>;
            fn step(&mut;);
            fn solid(&;) -> f64;
            fn total_mass(&;) -> f64;
            fn size_distribution(&;) -> Result<$crate::statistics::SizeDistribution>;
            fn size_distribution_of_all(&;) -> Result<$crate::statistics::SizeDistribution>;
            fn finish(&mut;) -> Result<$crate::growth::Outcome>;
            fn advance_to_next_look(&mut; at_most: u64);
            fn has_end(&;) -> bool;
            fn excess_solute(&;) -> f64;
            fn is_dormant(&;) -> bool;
            fn require_sound(&;) -> Result<()>;
            fn stop_reason(&; tolerance: f64) -> Option<$crate::growth::StopReason>;
        }
    };
    (Feed, $inner:ident) => {
        $crate::growth::forward! { $inner:
            fn feed(&mut; concentration: f64) -> Result<()>;
            fn fed(&;) -> f64;
        }
    };
    ($inner:ident: $(fn $name:ident(&$($access:ident)?; $($value:ident: $kind:ty)?) $(-> $output:ty)?;)+) => {$(
        fn $name(&$($access)? self, $($value: $kind)?) $(-> $output)? {
            $inner!(self, $name($($value)?))
        }
    )+};
}
pub(crate) use forward;

macro_rules! on_pointee {
    ($pointer:ident, $($call:tt)+) => { (**$pointer).$($call)+ };
}

impl<M: GrowthModel + ?Sized> GrowthModel for Box<M> {
    forward!(GrowthModel, on_pointee);
}

impl<M: GrowthModel + ?Sized> GrowthModel for &mut M {
    forward!(GrowthModel, on_pointee);
}

impl<M: Feed + ?Sized> Feed for Box<M> {
    forward!(Feed, on_pointee);
}

impl<M: Feed + ?Sized> Feed for &mut M {
    forward!(Feed, on_pointee);
}
