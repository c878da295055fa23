//! The syntax tree. Any statement may stand in any block: the compiler says what is out of place.

use crate::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub struct File {
    pub entries: Vec<Entry>,
    /// Each from its `#` to the end of its line, in order.
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub statement: Statement,
    pub span: Span,
}

/// A word as written, with the lower-case form that it is matched by.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub key: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Use {
        path: String,
        path_span: Span,
    },
    /// `use stock "low.msy"`
    UseStock {
        path: String,
        path_span: Span,
    },
    Let {
        name: Name,
        value: Expression,
    },
    Sweep {
        name: Name,
        values: Expression,
    },
    Group {
        name: Name,
        members: Expression,
    },
    Block(Block),
    /// `standalone { … }`: declarations that a `use` leaves behind.
    Standalone(Vec<Entry>),
    Setting {
        key: Name,
        value: Expression,
    },
    Rule(Rule),
    Hold(Hold),
    Solve {
        name: Name,
        range: Expression,
    },
    Target {
        quantity: Expression,
        value: Expression,
        year: Option<Expression>,
    },
    Maximize {
        quantity: Expression,
        at_one_age: bool,
    },
    Expect {
        claim: Claim,
        scenarios: Option<Expression>,
    },
    /// Text whose syntax error has been reported, with the name or setting that it seems to
    /// declare.
    Broken {
        declares: Option<Name>,
    },
}

#[derive(Clone, Debug)]
pub struct Block {
    pub kind: BlockKind,
    pub name: Name,
    pub extends: Option<Name>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    Stock,
    Selectivity,
    Fleet,
    DiscardFleet,
    Scenario,
    Equilibrium,
    YieldCurve,
    Projection,
    Rebuilding,
    Calculation,
    Network,
    Decision,
    Table,
    Plot,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub action: Action,
    pub years: Option<Years>,
}

#[derive(Clone, Debug)]
pub struct Hold {
    pub quantity: Expression,
    /// None where it is to be solved for.
    pub value: Option<Expression>,
    pub years: Option<Years>,
}

#[derive(Clone, Debug)]
pub enum Action {
    Scale {
        fleets: Expression,
    },
    Fix {
        fleets: Expression,
        at: Option<(Name, Expression)>,
    },
    Link {
        followers: Expression,
        leaders: Expression,
        elasticity: Option<Expression>,
    },
    /// Each share is keyed by a fleet, a group or a list of them.
    Allocate {
        quantity: Name,
        shares: Vec<(Expression, Expression)>,
    },
    Cap {
        fleets: Expression,
        quantity: Name,
        value: Expression,
    },
    Set {
        path: Vec<Name>,
        value: Expression,
    },
}

#[derive(Clone, Debug)]
pub enum Years {
    /// One year or a range.
    In(Expression),
    From(Expression),
}

#[derive(Clone, Debug)]
#[expect(
    clippy::large_enum_variant,
    reason = "a statement that holds a claim is as large anyway"
)]
pub enum Claim {
    Equals {
        actual: Expression,
        expected: Expression,
        within: Option<Expression>,
    },
    Holds(Expression),
    Unreachable(Expression),
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

impl Expression {
    pub fn new(kind: ExpressionKind, span: Span) -> Self {
        Self { kind, span }
    }
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    /// Finite. `26%` has the value 0.26, correctly rounded.
    Number {
        value: f64,
        percent: bool,
    },
    Boolean(bool),
    Text(String),
    Name(Name),
    List(Vec<Expression>),
    Map(Vec<(Expression, Expression)>),
    Range {
        first: Box<Expression>,
        last: Box<Expression>,
        step: Option<Box<Expression>>,
    },
    WithUnit {
        value: Box<Expression>,
        unit: UnitWords,
    },
    /// `value as million lb`
    ShownAs {
        value: Box<Expression>,
        unit: UnitWords,
    },
    Parenthesized(Box<Expression>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    Binary {
        operator: BinaryOperator,
        left: Box<Expression>,
        right: Box<Expression>,
    },
    If {
        condition: Box<Expression>,
        then: Box<Expression>,
        otherwise: Box<Expression>,
    },
    Call {
        function: Name,
        arguments: Vec<Argument>,
    },
    Field {
        of: Box<Expression>,
        name: Name,
    },
    Index {
        of: Box<Expression>,
        arguments: Vec<Argument>,
    },
    /// A value whose syntax error has been reported.
    Broken,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expression,
}

/// `million lb`, `t` or `thousand`; at least one is present. The compiler decides whether `unit` is
/// a unit.
#[derive(Clone, Debug)]
pub struct UnitWords {
    pub multiplier: Option<Name>,
    pub unit: Option<Name>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Or,
    And,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}
