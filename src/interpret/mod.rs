//! The way of a sentence: from its text to the commands that it can mean.

mod doubts;
mod evaluate;
#[cfg(test)]
mod fuzz;
mod rank;

use crate::command::Command;
use crate::language::{self, Diagnosis, Languages};
use crate::message::{Cause, Language, Message};
use crate::sentence::{Class, Domain, Names, Terminal, Token};
use crate::surroundings::Surroundings;
use crate::table::ReadOptions;
use crate::table::layout::{Encoding, Separator};
use crate::table::plan::{Input, Overrides};
use crate::tree::Tree;

/// How many of a sentence's cheapest trees are tried: first the few, and if they settle nothing, the many.
const TREE_LIMITS: [usize; 2] = [12, 96];

#[derive(Clone, Copy)]
pub struct Interpreter<'a> {
    pub languages: &'a Languages,
    pub surroundings: &'a dyn Surroundings,
    pub options: &'a ReadOptions,
    /// The request that それ and "that" refer to.
    pub previous: Option<&'a Tree>,
    /// The step that read the last file, which a request that names none reads again.
    pub last_source: Option<&'a Tree>,
}

/// One meaning of a sentence.
#[derive(Clone, Debug)]
pub struct Reading {
    pub tree: Tree,
    pub tokens: Vec<Token>,
    pub command: Command,
}

#[derive(Clone, Debug)]
pub struct Interpretation {
    pub language: Language,
    /// Never empty. More than one is an ambiguity that only the user can settle.
    pub readings: Result<Vec<Reading>, Diagnosis>,
}

impl Interpreter<'_> {
    /// Interprets a sentence, and on a near miss suggests the sentences that work.
    pub fn interpret(&self, sentence: &str) -> Interpretation {
        let mut interpretation = self.interpret_as_typed(sentence);
        if let Err(diagnosis) = &mut interpretation.readings {
            let works = |repair: &String| self.interpret_as_typed(repair).readings.is_ok();
            diagnosis.suggestions = diagnosis.repairs(sentence).into_iter().filter(works).collect();
            if diagnosis.suggestions.is_empty() && language::check_length(sentence).is_ok() {
                let (language, names) = (interpretation.language, self.names(sentence));
                let respelled = language::respellings(self.languages, language, sentence, &names);
                diagnosis.suggestions = respelled.into_iter().filter(works).collect();
            }
        }
        interpretation
    }

    pub fn interpret_as_typed(&self, sentence: &str) -> Interpretation {
        if let Err((language, diagnosis)) = language::check_length(sentence) {
            return Interpretation { language, readings: Err(diagnosis) };
        }
        let mut names = self.names(sentence);
        let first = self.read(sentence, &names);
        // Standard input is looked at last: a request that does not read it must not wait for it.
        let may_read_stdin = match &first.readings {
            Ok(readings) => readings.iter().any(|reading| {
                reading.command.reads_stdin
                    || (self.could_be_column(reading) && self.surroundings.has_stdin_ready())
            }),
            Err(_) => true,
        };
        if may_read_stdin
            && !names.has_path()
            && self.surroundings.stdin().is_some_and(|sample| !sample.bytes.is_empty())
        {
            names.add_table(Input::Stdin, &self.overrides(), self.surroundings);
            return self.read(sentence, &names);
        }
        first
    }

    /// The files, columns and values that `sentence` names.
    pub fn names<'s>(&self, sentence: &'s str) -> Names<'s> {
        let mut names = Names::find(sentence, &self.overrides(), self.surroundings);
        if let Some(input) = self.last_source.filter(|_| !names.has_path()).and_then(evaluate::input_of) {
            names.add_table(input, &self.overrides(), self.surroundings);
        }
        names
    }

    /// The reading said back, in both languages.
    pub fn paraphrase(&self, reading: &Reading) -> Message {
        let [ja, en] = Language::BOTH.map(|language| self.paraphrase_in(reading, language));
        Message { ja, en }
    }

    pub fn paraphrase_in(&self, reading: &Reading, language: Language) -> String {
        self.languages.paraphrase(&evaluate::as_understood(reading), language)
    }

    fn read(&self, sentence: &str, names: &Names) -> Interpretation {
        let mut ranking = rank::Ranking::new(doubts::Doubts { interpreter: self, sentence, names });
        let mut language = Language::English;
        let mut bare_words = Vec::new();
        for limit in TREE_LIMITS {
            let parses;
            (language, parses) = self.languages.parse(Domain::Shell, sentence, names, limit);
            let tokens = parses.iter().flatten().take(1).flat_map(|parse| &parse.tokens);
            let words = tokens.filter(|token| token.terminal == Terminal::Literal(Class::Word));
            bare_words = words.map(|token| token.range_byte.clone()).collect();
            match parses {
                Err(diagnosis) => return Interpretation { language, readings: Err(diagnosis) },
                Ok(parses) if ranking.settles(&parses, language) || parses.len() < limit => break,
                Ok(_) => {}
            }
        }
        let diagnose = |refusal| {
            let diagnosis = Diagnosis::of(refusal, sentence);
            // The only trees took a file's name for a word, so the fault lies elsewhere.
            let blames_a_file = diagnosis.cause == Cause::NotUnderstood
                && diagnosis
                    .range_byte
                    .as_ref()
                    .is_some_and(|range| names.is_existing_name(range) && bare_words.contains(range));
            if blames_a_file {
                self.languages.diagnose(Domain::Shell, language, sentence, names)
            } else {
                diagnosis
            }
        };
        Interpretation { language, readings: ranking.result().map_err(diagnose) }
    }

    fn overrides(&self) -> Overrides {
        Overrides {
            header: self.options.header,
            separator: self.options.separator.as_deref().and_then(Separator::named),
            encoding: self.options.encoding.as_deref().and_then(Encoding::named),
            ..Overrides::default()
        }
    }
}
