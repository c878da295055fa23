//! The advice file of a Stock Synthesis report.
