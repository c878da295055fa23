//! How the parts of a program refer to one another.

/// An index into the program's `requests`.
pub type RequestId = usize;

/// An index into the program's `cases`. A case refers only to cases before it.
pub type CaseId = usize;
