//! Posterior draws and bootstraps, as a table that a `pool` runs.
