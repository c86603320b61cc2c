//! The typed plan of a table or text request: a source, stages in any order, and a sink.
//!
//! Every column, row and line number counts from 1. A stage's columns are those that the stage
//! before it left, which [`Schema::after`](super::schema::Schema::after) works out.

use super::layout::{Encoding, Separator};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub source: Source,
    pub stages: Vec<Stage>,
    pub sink: Sink,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Source {
    pub input: Input,
    pub overrides: Overrides,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Input {
    #[default]
    Stdin,
    /// Read one after another, under one header.
    Files(Vec<FileName>),
    /// The files that this `find` command selects. It is rendered, and has no action yet.
    Found(String),
    /// Literal lines.
    Text(Vec<String>),
    /// One number a line, both ends included.
    Sequence { from: f64, to: f64, step: f64 },
}

#[derive(Clone, Debug, PartialEq)]
pub enum FileName {
    Path(String),
    Glob(String),
}

/// What the user said about a source, in place of what would be detected.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overrides {
    /// Also `Some(true)` when the sentence names a column of the first row.
    pub header: Option<bool>,
    pub separator: Option<Separator>,
    pub encoding: Option<Encoding>,
    /// Whether 01/02/2024 is the first of February.
    pub day_first: Option<bool>,
    /// Whether 1.234 is a thousand and more, and 1,5 is one and a half.
    pub decimal_comma: Option<bool>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stage {
    /// Keeps the rows that meet the condition.
    Filter(Condition),
    /// Keeps the matching rows and their neighbours.
    Context {
        around: Condition,
        before: usize,
        after: usize,
    },
    /// Keeps each run from a matching row to the next row that matches `to`, both included.
    /// No `from` starts at the top, and no `to` runs to the end.
    Between {
        from: Option<Condition>,
        to: Option<Condition>,
    },
    /// Makes each row of these items. Adding a column is `[Item::ALL, Item::Value(…)]`.
    Select(Vec<Item>),
    /// Drops these columns.
    Drop(Vec<Span>),
    Swap(Position, Position),
    Rename {
        column: Position,
        name: String,
    },
    /// Gives one column of each data row a new value. With no column, the whole line does, and so
    /// do the header and title lines when nothing but such edits is asked for.
    Set {
        column: Option<Position>,
        value: Expr,
    },
    /// One row for each distinct key, or one in all with no keys: the keys, then the values. A value
    /// is made of [`Expr::Aggregate`]s, which range over the group, and constants.
    Group {
        keys: Vec<Named>,
        values: Vec<Named>,
    },
    /// Stable. A key of [`Expr::Line`] sorts whole lines.
    Sort(Vec<SortKey>),
    Reverse,
    Shuffle,
    /// Keeps the first or last data rows: of each group, when `per` has keys.
    Take {
        end: End,
        count: usize,
        per: Vec<Expr>,
    },
    /// Drops the first or last data rows.
    Skip {
        end: End,
        count: usize,
    },
    /// Compares rows by `keys`, or whole when there are none.
    Distinct {
        keys: Vec<Expr>,
        keep: Repeats,
    },
    /// The left columns, then the right ones other than its keys. `on` pairs left with right columns.
    Join {
        right: Source,
        on: Vec<(usize, usize)>,
        keep_unmatched: bool,
    },
    /// Puts the rows of another source to the right.
    Beside(Source),
    Transpose,
    /// Of three columns, the first gives the rows, the second the columns and the third the cells.
    Pivot {
        fill: String,
    },
    /// One row for each column: its name, kind, count, missing and distinct cells, minimum, maximum, mean.
    Summary,
    /// The header's names, one a line.
    ColumnNames,
    /// Leaves the header out of the output.
    DropHeader,
    /// One line for each piece of each row's value.
    Explode {
        value: Expr,
        into: Pieces,
    },
    /// All the rows on one line, with this text between them.
    JoinLines(String),
    /// A line of literal text before or after all the others.
    AddLine {
        end: End,
        text: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    First,
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeats {
    /// The first of each set of equal rows.
    First,
    /// The first of each set that has two or more.
    Duplicated,
    /// Every row of each set that has two or more.
    AllDuplicated,
    /// The rows that occur just once.
    Unique,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pieces {
    Words,
    Characters,
    Fields,
    /// The parts that match, as `grep -o` gives them.
    Matches(Pattern),
}

/// A place among columns or lines. `FromEnd(1)` is the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    At(usize),
    FromEnd(usize),
}

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub from: Position,
    pub to: Position,
}

impl Span {
    pub const ALL: Span = Span { from: Position::At(1), to: Position::FromEnd(1) };

    pub fn one(position: Position) -> Self {
        Span { from: position, to: position }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Columns(Span),
    Value(Named),
}

impl Item {
    pub const ALL: Item = Item::Columns(Span::ALL);
}

/// A value with its name in the header. Without a name, a column keeps its own and anything else
/// is named after its formula, such as `sum(金額)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Named {
    pub value: Expr,
    pub name: Option<String>,
}

impl From<Expr> for Named {
    fn from(value: Expr) -> Self {
        Named { value, name: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct SortKey {
    pub value: Expr,
    pub descending: bool,
    /// `None` goes by the kind of the value.
    pub collation: Option<Collation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collation {
    Numeric,
    Text,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(f64),
    /// Compared with a column of dates, times or numbers, it is read as one of them if it can be:
    /// `2024年3月18日`, `2024-03`, `10:30`. A year or month stands for the whole of it.
    Text(String),
    Column(Position),
    /// The whole row, as text.
    Line,
    /// The line of the file, as an editor numbers it.
    LineNumber,
    /// The place of the row among the data rows that reach this stage.
    RowNumber,
    FieldCount,
    FileName,
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    Math(Math, Box<Expr>),
    /// To this many decimal places; -2 rounds to hundreds. Halves round away from zero.
    Round {
        value: Box<Expr>,
        places: i32,
        mode: Rounding,
    },
    Concat(Vec<Expr>),
    /// In characters.
    Length(Box<Expr>),
    ByteLength(Box<Expr>),
    WordCount(Box<Expr>),
    /// How often the pattern occurs in the value.
    Occurrences(Box<Expr>, Pattern),
    Edit(Box<Expr>, Edit),
    DatePart(DatePart, Box<Expr>),
    /// The days from a fixed day to this date, for the difference of two dates.
    DayNumber(Box<Expr>),
    If {
        condition: Box<Condition>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// Over the group in [`Stage::Group`]. Elsewhere, over all the rows that reach the stage.
    Aggregate(Box<Aggregate>),
    /// Over the cells of one row.
    Across(Function, Vec<Span>),
    RunningTotal(Box<Expr>),
    /// The value in the row above.
    Previous(Box<Expr>),
    /// The highest is 1, and ties share a rank.
    Rank(Box<Expr>),
    /// The seconds from midnight, or from a fixed day when the value has a date.
    Seconds(Box<Expr>),
    /// The value as a percentage of its total over all rows.
    Share(Box<Expr>),
}

impl Expr {
    pub fn column(number: usize) -> Self {
        Expr::Column(Position::At(number))
    }

    pub fn aggregate(function: Function, of: Expr) -> Self {
        Expr::Aggregate(Box::new(Aggregate { function, of, only: None, per: Vec::new() }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Math {
    Absolute,
    SquareRoot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Nearest,
    /// Toward zero.
    Down,
    /// Away from zero.
    Up,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DatePart {
    /// `2024`
    Year,
    /// `2024-01`
    Month,
    /// `2024-01-09`
    Day,
    /// `09`, the hour of the day.
    Hour,
    /// `09:05`
    Minute,
    /// 1 to 12, whatever the year.
    MonthOfYear,
    /// 1 to 31.
    DayOfMonth,
    /// 1 for Monday to 7 for Sunday.
    Weekday,
    /// `2024-01-08`, the Monday of the week.
    Week,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// All the pairs at once, so that two texts can be exchanged. An empty replacement deletes.
    Replace {
        pairs: Vec<(Pattern, String)>,
        first_only: bool,
    },
    Upper,
    Lower,
    /// Full-width letters, digits and signs become ASCII.
    Narrow,
    /// The first letter of each word.
    Capitalize,
    /// Blanks at the start, the end or (`None`) both.
    Trim(Option<End>),
    /// Keeps these characters.
    Substring(Span),
    /// Deletes these characters.
    Cut(Span),
    /// The first part that matches, or nothing.
    Extract(Pattern),
    Reverse,
    /// Pads on the left with zeros to this many characters.
    ZeroPad(usize),
    /// 1234567 becomes 1,234,567.
    Thousands,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Aggregate {
    pub function: Function,
    /// The count of [`Expr::Line`] counts rows; that of anything else, the cells that are not missing.
    pub of: Expr,
    /// Takes only the rows that meet this.
    pub only: Option<Condition>,
    /// Outside [`Stage::Group`]: takes only the rows that share these keys with the row at hand.
    pub per: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Count,
    DistinctCount,
    Sum,
    Product,
    Mean,
    Median,
    /// Between the two nearest values.
    Percentile(u8),
    Mode,
    Minimum,
    Maximum,
    /// Of a sample: divided by n − 1.
    StandardDeviation,
    Variance,
    /// Divided by n.
    PopulationStandardDeviation,
    PopulationVariance,
    First,
    Last,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Compare(Comparison, Expr, Expr),
    Matches {
        value: Expr,
        pattern: Pattern,
        anchor: Anchor,
    },
    /// The first value holds the text of the second, such as another column.
    Holds {
        value: Expr,
        part: Expr,
        anchor: Anchor,
    },
    /// Nothing but blanks. In a column of numbers or dates, `-` and `NA` too.
    Empty(Expr),
    IsNumber(Expr),
    /// The value leaves this remainder: even is `divisor: 2, remainder: 0`.
    Multiple {
        value: Expr,
        divisor: u64,
        remainder: u64,
    },
    /// The row is on one of these lines, as an editor numbers them. The header is shown only if its
    /// own line is selected, here and with [`Expr::LineNumber`]. After a stage that reorders or makes
    /// rows, the lines are those of its output.
    OnLines(Vec<Span>),
    /// Some row of another source has the value as `there`, which is a column or the line.
    FoundIn {
        value: Expr,
        source: Source,
        there: Expr,
    },
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Anywhere,
    Start,
    End,
    Whole,
    /// As a word of its own.
    Word,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ignore_case: bool,
}

impl Pattern {
    pub fn literal(text: impl Into<String>) -> Self {
        Pattern { kind: PatternKind::Literal(text.into()), ignore_case: false }
    }

    /// A character class is a regular expression too: `[0-9]`, `\s`, `\p{Hiragana}`.
    pub fn regex(source: impl Into<String>) -> Self {
        Pattern { kind: PatternKind::Regex(source.into()), ignore_case: false }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    Literal(String),
    Regex(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sink {
    pub target: Target,
    /// `None` keeps the input's, unless the target's extension names another (`.tsv`, `.json`, `.md`).
    pub format: Option<Format>,
    /// `None` is UTF-8, or the file's own when it is edited in place or appended to.
    pub encoding: Option<Encoding>,
    pub bom: bool,
    /// `None` is LF, or the file's own when it is edited in place or appended to.
    pub crlf: Option<bool>,
    /// For a spreadsheet: CSV with CRLF, a BOM unless an encoding is given, and formulas made text.
    pub for_excel: bool,
    pub as_chart: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Target {
    #[default]
    Stdout,
    /// A new file, or one that is overwritten if it exists. It may be the source.
    File(String),
    Append(String),
    /// Each file of the source, on its own.
    InPlace,
    /// New files named after the source, each with the header.
    Split(Split),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Split {
    Parts(usize),
    RowsEach(usize),
    /// One file for each value.
    By(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Format {
    Separated(Separator),
    /// An array of objects, or of arrays when there is no header.
    Json,
    JsonLines,
    Markdown,
}
