//! The R data files of BAM and ASAP.
