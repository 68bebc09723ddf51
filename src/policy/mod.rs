//! Every choice and every judgement: which method, layer and solver; what is refused; and what is
//! warned of.

pub mod audit;
mod choice;
pub mod convergence;
pub mod grids;
pub mod options;
pub mod plan;
pub mod refusals;
mod remedies;
pub mod route;
pub mod settings;
pub mod solver;
pub mod warnings;
