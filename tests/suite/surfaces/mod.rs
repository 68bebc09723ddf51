//! Surfaces between the nodes, and the local kernel.

mod classical;
mod cracks;
mod disks;
mod ends;
mod gradients;
mod laws;
mod points;
mod thin;

use crate::support::bodies::*;
