//! Finds out how a source's files were saved, and whether a plan takes them as a table or as lines.

use super::Outcome;
use super::walk::{self, Node};
use crate::message::{Message, Refusal, message};
use crate::surroundings::Surroundings;
use crate::table::layout::{self, Facts, Layout, Separator, Watch};
use crate::table::plan::{Condition, End, Expr, Input, Pieces, Position, Sink, Source, Stage, Target};

/// What a plan asks of its source.
#[derive(Clone, Debug, Default)]
pub struct Needs {
    pub uses_columns: bool,
    /// Whether it works on the lines of the file, header and titles included.
    pub is_about_lines: bool,
    /// Whether it counts or takes rows, which in JSON are the objects.
    pub counts_rows: bool,
    pub names_places: bool,
    /// The last row that can matter.
    pub last_line: Option<usize>,
}

impl Needs {
    pub fn of(stages: &[Stage], sink: &Sink) -> Needs {
        let is_by_line = |node: Node| match node {
            Node::Condition(Condition::Not(_) | Condition::All(_) | Condition::Any(_)) => true,
            Node::Condition(Condition::Multiple { value, .. }) => *value == Expr::LineNumber,
            other => other.is_about_lines(),
        };
        let is_on_lines = |stage: &&Stage| match stage {
            Stage::Filter(condition) => Node::Condition(condition).descendants().into_iter().all(is_by_line),
            Stage::Set { column: None, value } => {
                !matches!(value, Expr::Arithmetic(..) | Expr::Round { .. } | Expr::Math(..))
            }
            Stage::Explode { into, .. } => *into != Pieces::Fields,
            other => matches!(other, Stage::AddLine { .. } | Stage::JoinLines(_)),
        };
        let leading: Vec<&Stage> =
            stages.iter().take_while(|stage| is_on_lines(stage) && !walk::uses_columns(stage)).collect();
        let loses_rows =
            leading.iter().any(|stage| matches!(stage, Stage::Explode { .. } | Stage::JoinLines(_)));
        let converts = sink.format.is_some()
            || sink.for_excel
            || sink.as_chart
            || matches!(sink.target, Target::Split(_));
        let only_shows = stages.is_empty() && sink.target == Target::Stdout;
        let last_line = match stages.first() {
            Some(Stage::Take { end: End::First, count, per }) if per.is_empty() => Some(*count),
            Some(Stage::Filter(Condition::OnLines(spans))) => {
                let end = |span: &crate::table::plan::Span| {
                    if let Position::At(to) = span.to { Some(to) } else { None }
                };
                spans.iter().map(end).collect::<Option<Vec<_>>>().and_then(|ends| ends.into_iter().max())
            }
            _ => None,
        };
        Needs {
            uses_columns: converts || stages.iter().any(walk::uses_columns),
            is_about_lines: loses_rows || leading.len() == stages.len() && !converts && !only_shows,
            counts_rows: stages.iter().any(|stage| matches!(stage, Stage::Group { .. } | Stage::Take { .. })),
            names_places: walk::nodes(stages)
                .any(|node| node.is_about_lines() || matches!(node, Node::Value(Expr::FileName))),
            last_line,
        }
    }
}

#[derive(Clone)]
pub struct Surveyed {
    /// `None` for standard input, and for what is no file.
    pub path: Option<String>,
    pub layout: Layout,
    pub facts: Facts,
}

impl Surveyed {
    pub fn name(&self) -> &str {
        self.path.as_deref().unwrap_or("stdin")
    }

    fn can_be_scanned(&self) -> bool {
        let storage = self.layout.storage;
        self.path.is_some()
            && self.layout.is_seen
            && !self.facts.is_complete
            && !storage.is_gzip
            && storage.document.is_none()
    }
}

#[derive(Clone)]
pub struct Survey {
    pub source: Source,
    pub needs: Needs,
    /// There is always one.
    pub files: Vec<Surveyed>,
}

impl Survey {
    /// Looks at the head of each file.
    pub fn of(source: &Source, needs: &Needs, surroundings: &dyn Surroundings) -> Outcome<Survey> {
        let mut layouts = Vec::new();
        if let Input::Files(names) = &source.input {
            for path in layout::paths(names, surroundings)? {
                layouts.push((Layout::of_file(&path, &source.overrides, surroundings)?, Some(path)));
            }
        }
        if layouts.is_empty() {
            layouts.push((layout::detect(source, surroundings)?, None));
        }
        let first = &layouts[0].0;
        let is_table = first.has_header || first.is_named_as_table;
        let is_prose = !needs.uses_columns
            && match first.storage.document {
                Some(_) => !needs.counts_rows || first.sample.len() < 2,
                None if is_table => {
                    !first.is_named_as_table
                        && layouts.iter().any(|(other, _)| other.header_text != first.header_text)
                }
                None => first.separator != Separator::Blanks,
            };
        let is_plain = is_prose || needs.is_about_lines && (is_table || first.separator != Separator::Blanks);
        let surveyed = |(layout, path): (Layout, Option<String>)| {
            let layout = if is_plain { layout.into_plain_text() } else { layout };
            let facts = layout.head_facts(path.as_deref().unwrap_or("stdin"))?;
            let facts = if layout.head_is_whole() { facts } else { facts.loosened() };
            Ok(Surveyed { path, layout, facts })
        };
        let files = layouts.into_iter().map(surveyed).collect::<Outcome<_>>()?;
        Ok(Survey { source: source.clone(), needs: needs.clone(), files })
    }

    pub fn can_be_scanned(&self, surroundings: &dyn Surroundings) -> bool {
        surroundings.may_scan() && self.files.iter().any(Surveyed::can_be_scanned)
    }

    /// Reads the files through, to learn what holds for the columns in `watch`.
    pub fn scan(&mut self, watch: &Watch, surroundings: &dyn Surroundings) -> Outcome {
        let watch = Watch { last_line: self.needs.last_line, ..watch.clone() };
        for file in self.files.iter_mut().filter(|file| surroundings.may_scan() && file.can_be_scanned()) {
            (file.facts, file.layout.storage.encoding) =
                layout::scan_file(file.name(), &file.layout, &watch, surroundings)?;
        }
        Ok(())
    }

    pub fn scan_all(&mut self, surroundings: &dyn Surroundings) -> Outcome {
        let all: std::collections::BTreeSet<usize> = (0..self.files[0].layout.columns.len()).collect();
        self.scan(&Watch { columns: all.clone(), values: all, letters: true, last_line: None }, surroundings)
    }

    /// Refuses what is doubtful about the columns that are used, or else gives its warnings.
    pub fn review(&self, watch: &Watch) -> Outcome<Vec<Message>> {
        let mut warnings = Vec::new();
        for file in &self.files {
            let mut facts = file.facts.clone();
            for (_, cells) in
                facts.columns.iter_mut().enumerate().filter(|(at, _)| !watch.values.contains(at))
            {
                (cells.either_mark, cells.either_order) = (None, None);
                (cells.has_day_first, cells.has_month_first) = (false, false);
            }
            if !self.needs.uses_columns && !self.needs.counts_rows {
                (facts.total_line, facts.overflow_line) = (None, None);
            }
            warnings.extend(facts.review(file.name(), &file.layout, &self.source.overrides)?);
        }
        Ok(warnings)
    }

    /// For each column of the first file, its number in `other`.
    pub fn columns_in(&self, other: &Surveyed) -> Outcome<Vec<usize>> {
        let first = &self.files[0];
        let (ours, theirs) = (&first.layout.columns, &other.layout.columns);
        let is_same = ours.iter().map(|column| &column.name).eq(theirs.iter().map(|column| &column.name));
        if !first.layout.has_header || is_same || theirs.is_empty() {
            return Ok((1..=ours.len()).collect());
        }
        let place =
            |column: &layout::Column| Some(theirs.iter().position(|their| their.name == column.name)? + 1);
        ours.iter().map(place).collect::<Option<Vec<_>>>().filter(|_| ours.len() == theirs.len()).ok_or_else(
            || {
                let (first, other) = (first.name(), other.name());
                Refusal::failed(message!(
                    "{first} と {other} は見出しが違うため、1つの表として読めません。",
                    "{first} and {other} have different headers, so they cannot be read as one table."
                ))
            },
        )
    }
}
