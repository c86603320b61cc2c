//! A command's template: `sh` text with typed holes, read once to see where each hole stands.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script {
    pub pieces: Vec<Piece>,
    /// The programs that it calls.
    pub tools: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Code(String),
    Hole { name: String, place: Place },
}

/// Where a hole stands, which decides what may fill it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// It starts an argument, so a leading dash would make an option.
    Argument,
    /// After `--`, or inside a word as in `--author={name}`.
    Guarded,
    /// Where a program's name is expected.
    Program,
    /// An argument that another interpreter reads as code, such as that of `ssh` or `sh -c`.
    Code,
}

/// Words after which a program's name is still to come.
const PREFIXES: &str = "! { if then else elif while until do time command exec env sudo nohup xargs";
const BUILT_INS: &str = ": . [ } fi done esac for case cd echo eval exit export printf pwd read \
                         return set shift test trap true false type ulimit umask unset wait kill";
/// Programs that read their arguments as code.
const EVALUATORS: [&str; 6] = ["eval", "ssh", "su", "trap", "watch", "sed"];
/// Programs that read the argument after `-c` or `-e` as code.
const INTERPRETERS: [&str; 10] =
    ["sh", "bash", "dash", "zsh", "fish", "python", "python3", "perl", "ruby", "node"];

impl Script {
    /// `{name}` is a hole when `is_operand(name)`. Other braces are the shell's or awk's.
    pub fn read(text: &str, is_operand: &dyn Fn(&str) -> bool) -> Result<Script, String> {
        let mut reader = Reader { levels: vec![Level::default()], ..Reader::default() };
        let mut rest = text.trim();
        while let Some(c) = rest.chars().next() {
            let hole = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
            match hole.filter(|(name, _)| is_operand(name) && !reader.code.ends_with('$')) {
                Some((name, after)) => {
                    reader.hole(name)?;
                    rest = after;
                }
                None => {
                    reader.character(c);
                    rest = &rest[c.len_utf8()..];
                }
            }
        }
        reader.finish()
    }

    /// Whether it is one program and its arguments, as `find -exec` takes them.
    pub fn is_simple(&self) -> bool {
        let is_plain = |code: &String| !code.contains([';', '|', '&', '<', '>', '(', '\n', '#']);
        self.pieces.iter().all(|piece| if let Piece::Code(code) = piece { is_plain(code) } else { true })
    }

    pub fn holes(&self) -> impl Iterator<Item = (&str, Place)> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Hole { name, place } => Some((name.as_str(), *place)),
            Piece::Code(_) => None,
        })
    }
}

/// The script itself, or one `$(…)` or `(…)` inside it.
#[derive(Default)]
struct Level {
    /// The character that ends the open quotation, `${…}` or comment.
    closer: Option<char>,
    is_arithmetic: bool,
    /// The finished words of the simple command, from the program's name on.
    words: Vec<String>,
    word: String,
}

#[derive(Default)]
struct Reader {
    script: Script,
    code: String,
    levels: Vec<Level>,
    is_escaped: bool,
    /// After these, this reader cannot tell how the shell would take a quotation.
    is_lost: bool,
}

impl Reader {
    fn level(&mut self) -> &mut Level {
        self.levels.last_mut().expect("the outermost level is never popped")
    }

    fn hole(&mut self, name: &str) -> Result<(), String> {
        if self.is_lost {
            return Err(format!("{{{name}}} comes after a here-document, `$'…'` or backquotes"));
        }
        let is_arithmetic = self.levels.iter().any(|level| level.is_arithmetic);
        if self.is_escaped || is_arithmetic || self.level().closer.is_some() {
            return Err(format!(
                "{{{name}}} stands inside quotes, a comment or an expansion; nlsh quotes it, so leave it bare"
            ));
        }
        let place = self.level().place();
        self.level().word.push_str("{}");
        self.script.pieces.push(Piece::Code(std::mem::take(&mut self.code)));
        self.script.pieces.push(Piece::Hole { name: name.to_owned(), place });
        Ok(())
    }

    fn character(&mut self, c: char) {
        let previous = self.code.chars().next_back();
        self.code.push(c);
        if std::mem::take(&mut self.is_escaped) {
            return self.level().word.push(c);
        }
        match (self.level().closer, c) {
            (Some(closer), _) if c == closer => {
                self.level().closer = None;
                if c == '\n' { self.end_command() } else { self.level().word.push(c) }
            }
            (Some('\'' | '\n'), _) => {}
            (_, '\\') => self.is_escaped = true,
            (_, '`') => self.is_lost = true,
            (_, '(') if previous == Some('$') => {
                self.level().word.push(c);
                self.levels.push(Level::default());
            }
            (Some(_), _) => {}
            (None, _) => self.unquoted(c, previous),
        }
    }

    fn unquoted(&mut self, c: char, previous: Option<char>) {
        match (previous, c) {
            (Some('<'), '<') | (Some('$'), '\'') => self.is_lost = true,
            (Some('$'), '{') => self.level().closer = Some('}'),
            (Some('>' | '<'), '&') => self.level().word.push(c),
            (_, '\'' | '"') => self.level().closer = Some(c),
            (_, '#') if self.level().word.is_empty() => self.level().closer = Some('\n'),
            (_, '(') => self.levels.push(Level { is_arithmetic: previous == Some('('), ..Level::default() }),
            (_, ')') => {
                self.end_command();
                self.levels.truncate((self.levels.len() - 1).max(1));
            }
            (_, ';' | '&' | '|' | '\n') => self.end_command(),
            (_, ' ' | '\t') => self.level().end_word(),
            _ => self.level().word.push(c),
        }
    }

    fn end_command(&mut self) {
        self.level().end_word();
        let is_arithmetic = self.level().is_arithmetic;
        let program = std::mem::take(&mut self.level().words).into_iter().next().unwrap_or_default();
        let is_plain = program.chars().all(|c| c.is_ascii_alphanumeric() || "-_/.".contains(c));
        let is_tool =
            is_plain && !program.is_empty() && !program.starts_with('-') && !is_among(&program, BUILT_INS);
        if is_tool && !is_arithmetic && !self.is_lost && !self.script.tools.contains(&program) {
            self.script.tools.push(program);
        }
    }

    fn finish(mut self) -> Result<Script, String> {
        let is_open = self.levels.len() > 1 || self.level().closer.is_some_and(|closer| closer != '\n');
        if is_open && !self.is_lost {
            return Err("a quotation or parenthesis is not closed".to_owned());
        }
        self.end_command();
        self.script.pieces.push(Piece::Code(self.code));
        if self.script.pieces.iter().any(|piece| matches!(piece, Piece::Code(code) if is_self_reliant(code)))
        {
            self.script.tools.clear();
        }
        Ok(self.script)
    }
}

/// Whether the code looks for its programs itself, or has words that only look like programs.
fn is_self_reliant(code: &str) -> bool {
    ["command -v", "case ", "()"].iter().any(|sign| code.contains(sign))
}

fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

impl Level {
    fn end_word(&mut self) {
        let word = std::mem::take(&mut self.word);
        let precedes_program = self.words.is_empty() && (word.contains('=') || is_among(&word, PREFIXES));
        if !word.is_empty() && !precedes_program {
            self.words.push(word);
        }
    }

    fn place(&self) -> Place {
        let Some(last) = self.words.last() else {
            return if self.word.contains(['=', '<', '>']) { Place::Guarded } else { Place::Program };
        };
        let runs = |programs: &[&str]| {
            self.words.iter().any(|word| programs.contains(&word.rsplit('/').next().unwrap_or(word)))
        };
        let is_plain = |word: &&String| !word.starts_with('-');
        let follows_code_flag = last.starts_with('-') && last.ends_with(['c', 'e']);
        let is_awk_program = runs(&["awk"]) && !self.words.iter().any(|word| word.ends_with(['\'', '"']));
        let is_sed_file = runs(&["sed"])
            && !follows_code_flag
            && self.word.is_empty()
            && self.words.iter().filter(is_plain).count() > 1;
        if (runs(&EVALUATORS) && !is_sed_file) || (runs(&INTERPRETERS) && follows_code_flag) || is_awk_program
        {
            Place::Code
        } else if self.word.trim_matches(['\'', '"']).is_empty()
            && !self.words.iter().any(|word| word == "--")
        {
            Place::Argument
        } else {
            Place::Guarded
        }
    }
}
