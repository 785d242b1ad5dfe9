//! GCTR and GHASH with the processor's instructions, once for all widths.

pub(super) mod ghash;
pub(super) mod stitched;
