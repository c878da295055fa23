//! Limits on input, set well above real use, so that a mistake is refused at once. `docs/limits.md`
//! states them.

/// Bytes in a `.msy` file, a CSV file or a workbook.
pub const FILE_BYTES: u64 = 16 << 20;
/// Bytes that a workbook or a Stock Synthesis report may unpack to.
pub const UNPACKED_BYTES: u64 = 512 << 20;
/// Brackets within brackets.
pub const NESTING: usize = 64;
/// Operators applied one on top of another in an expression.
pub const OPERATORS: usize = 300;
/// Words, numbers and signs in one `.msy` file.
pub const TOKENS: usize = 1_000_000;
/// Syntax errors reported for one file.
pub const SYNTAX_ERRORS: usize = 50;
/// Cells in a table that is read from a file.
pub const TABLE_CELLS: usize = 5_000_000;
/// Files that use one another in a chain.
pub const USE_DEPTH: usize = 32;
pub const AGES: usize = 1_000;
/// Years in one projection.
pub const YEARS: usize = 10_000;
pub const FLEETS: usize = 500;
/// Areas in a Stock Synthesis report.
pub const IMPORTED_AREAS: usize = 50;
/// Length bins in a Stock Synthesis report, beyond which it is imported by age alone.
pub const IMPORTED_LENGTH_BINS: usize = 2_000;
/// Values in one range.
pub const RANGE_LENGTH: usize = 100_000;
/// Combinations of scenarios and swept values in one run.
pub const COMBINATIONS: usize = 500_000;
pub const REPLICATES: usize = 1_000_000;
pub const AREAS: usize = 50;
pub const SEASONS: usize = 12;
pub const GROWTH_GROUPS: usize = 60;
pub const LENGTH_BINS: usize = 2_000;
/// The latest year that a file may name.
pub const LAST_YEAR: i32 = 99_999;
/// Scenarios that extend one another in a chain.
pub const EXTENDS_DEPTH: usize = 64;
/// Different names that are swept in one run.
pub const SWEPT_NAMES: usize = 120;
/// Points on a yield curve.
pub const CURVE_POINTS: usize = 10_000;
/// Values in one list or map, with those of the lists within it.
pub const LIST_VALUES: usize = 1_000_000;
/// Operations in one formula, once every `let` in it is written out.
pub const FORMULA_SIZE: usize = 50_000;
/// Operations, lets, groups and references that stand one inside another.
pub const DEPTH: usize = 400;
/// Values that the compiler works out, over all combinations of swept values.
pub const COMPILE_STEPS: u64 = 200_000_000;
/// Bytes of stocks, fleets, lists and cases that the compiler holds.
pub const MODEL_BYTES: u64 = 1 << 30;
/// Values in the results of one run.
pub const STORED_VALUES: u64 = 40_000_000;
/// Replicates × years × yearly results of one case, each of which is sorted for its quantiles.
pub const REPLICATE_VALUES: u64 = 250_000_000;
/// Replicates × results of one case in one year, which are all held at once.
pub const REPLICATE_VALUES_A_YEAR: u64 = 30_000_000;
/// Replicates × years × results, over all cases, that other requests read replicate by replicate.
pub const PAIRED_VALUES: u64 = 25_000_000;
/// Ages × years × replicates, over all cases, times the runs that a solved target takes.
pub const AGE_YEAR_STEPS: u64 = 1_000_000_000_000;
/// Errors reported in one go, and likewise warnings.
pub const DIAGNOSTICS: usize = 100;
/// Values in one `table` or `plot`.
pub const SHOWN_VALUES: usize = 1_000_000;
/// Requests that one `plot` marks.
pub const MARKS: usize = 5;
