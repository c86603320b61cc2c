//! What the two front ends share: the literals going in, and the trees coming out.

mod front_end;

pub use front_end::*;
