//! The files of spm.
