//! The ordering as its caller sees it, held to brute force and to published optima.

mod batteries;
mod deliveries;
mod instance;
mod properties;
mod published;
