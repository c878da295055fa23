//! Posterior draws and bootstraps.
