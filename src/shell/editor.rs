//! The interactive shell: reedline, with the grammar behind its colours, status line and Tab.

use super::assist::{self, Feedback, Role};
use super::help;
use super::session::{Reply, Session};
use crate::cli::NOT_UNDERSTOOD;
use crate::message::message;
use crate::run::{self, System, terminal};
use crate::sentence::FrontEnd;
use crate::user;
use nu_ansi_term::{Color, Style};
use reedline::{
    ColumnarMenu, Completer, CompletionResult, DefaultPrompt, DefaultPromptSegment, EditCommand, Emacs,
    FileBackedHistory, Highlighter, KeyCode, KeyModifiers, MenuBuilder, Reedline, ReedlineEvent,
    ReedlineMenu, Signal, Span, StatusLine, StyledText, Suggestion,
};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MENU: &str = "completion";
const HISTORY_LINES: usize = 10_000;
const MAX_STATUS_LINES: usize = 3;
/// Starts a line that runs as a raw command. Japanese input methods type the wide one.
const RAW_MARKS: [char; 2] = ['!', '！'];

struct State {
    session: Session,
    /// The corrected sentence that Tab puts on an empty line.
    repair: Option<String>,
    /// Each keystroke asks for the feedback on its line several times.
    latest: Option<(String, Feedback)>,
}

impl State {
    fn feedback(&mut self, line: &str) -> &Feedback {
        self.latest.take_if(|(known, _)| known != line);
        let compute = || {
            if line.starts_with(RAW_MARKS) {
                Feedback::default()
            } else {
                assist::feedback(&self.session, line)
            }
        };
        &self.latest.get_or_insert_with(|| (line.to_owned(), compute())).1
    }
}

#[derive(Clone)]
struct Shared(Arc<Mutex<State>>);

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Talks until the user leaves.
pub fn interact(session: Session) -> io::Result<()> {
    greet(&session);
    let shared = Shared(Arc::new(Mutex::new(State { session, repair: None, latest: None })));
    let mut editor = editor(&shared);
    loop {
        let prompt = DefaultPrompt::new(
            DefaultPromptSegment::Basic(format!("nlsh {}", folder_name())),
            DefaultPromptSegment::Empty,
        );
        let line = match editor.read_line(&prompt)? {
            Signal::Success(line) => line,
            Signal::CtrlD => return Ok(()),
            _ => String::new(),
        };
        // A history that cannot be saved is no reason to stop.
        let _ = editor.sync_history();
        let mut state = shared.state();
        let reply = answer(&mut state.session, &line);
        if reply.leaves {
            return Ok(());
        }
        (state.repair, state.latest) = (reply.repair, None);
        drop(state);
        if let Some(script) = reply.draft {
            editor.run_edit_commands(&[EditCommand::InsertString(format!("!{script}"))]);
        }
    }
}

/// Pasted text may hold several sentences. As in a file, the first failure stops them.
fn answer(session: &mut Session, line: &str) -> Reply {
    session.refresh();
    if let Some(script) = line.strip_prefix(RAW_MARKS) {
        if let Err(error) = run::raw(script) {
            return session
                .fail(&message!("コマンドを実行できません: {error}", "Cannot run the command: {error}"));
        }
        return Reply::default();
    }
    let sentences =
        line.lines().map(str::trim).filter(|sentence| !sentence.is_empty() && !sentence.starts_with('#'));
    let mut replies = sentences.map(|sentence| session.answer(sentence));
    let reply = replies.find(|reply| reply.code != 0 || reply.leaves).unwrap_or_default();
    if reply.code == NOT_UNDERSTOOD && looks_like_a_command(line.trim(), session) {
        let line = line.trim();
        session.tell(&message!(
            "コマンドをそのまま実行するには、先頭に ! を付けます: !{line}",
            "To run a command as it is, put ! before it: !{line}"
        ));
        return Reply { repair: Some(format!("!{line}")), ..reply };
    }
    reply
}

/// Many programs, such as find and sort, have the names of verbs, so those must have an option too.
fn looks_like_a_command(line: &str, session: &Session) -> bool {
    let (program, arguments) = line.split_once(' ').unwrap_or((line, ""));
    let has_option = arguments.split(' ').any(|word| word.starts_with('-'));
    !line.contains('\n')
        && run::find_tool(program).is_some()
        && (has_option || arguments.is_empty() || !session.languages.english().knows(program))
}

fn greet(session: &Session) {
    let system = System::for_typing();
    let greeting = message!(
        "日本語か英語で、したいことを入力してください。Tab で候補、「ヘルプ」で例文、Ctrl-D で終了。",
        "Say what you want, in English or 日本語. Tab suggests, \"help\" gives examples, Ctrl-D leaves.",
    );
    terminal::say(greeting.text(session.language));
    if let Some(example) = help::examples_here(&session.interpreter(&system), session.language, 2).pop() {
        terminal::say(&terminal::visible(
            message!("例: {example}", "For example: {example}").text(session.language),
        ));
    }
}

fn folder_name() -> String {
    let folder = std::env::current_dir().unwrap_or_default();
    if std::env::home_dir().is_some_and(|home| home == folder) {
        return "~".to_owned();
    }
    terminal::visible(&folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy())
}

fn editor(shared: &Shared) -> Reedline {
    let mut keys = reedline::default_emacs_keybindings();
    let open_or_next = vec![ReedlineEvent::Menu(MENU.to_owned()), ReedlineEvent::MenuNext];
    keys.add_binding(KeyModifiers::NONE, KeyCode::Tab, ReedlineEvent::UntilFound(open_or_next));
    keys.add_binding(KeyModifiers::SHIFT, KeyCode::BackTab, ReedlineEvent::MenuPrevious);
    let menu = ColumnarMenu::default().with_name(MENU).with_marker("〉");
    let editor = Reedline::create()
        .with_edit_mode(Box::new(Emacs::new(keys)))
        .with_menu(ReedlineMenu::EngineCompleter(Box::new(menu)))
        .with_completer(Box::new(shared.clone()))
        .with_quick_completions(true)
        .with_highlighter(Box::new(shared.clone()))
        .with_status_line(Box::new(shared.clone()))
        .with_ansi_colors(std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()))
        .use_bracketed_paste(true);
    match history() {
        Some(history) => editor.with_history(Box::new(history)),
        None => editor,
    }
}

fn history() -> Option<FileBackedHistory> {
    let folder = user::state_folder()?;
    std::fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok()?;
    FileBackedHistory::with_file(HISTORY_LINES, folder.join("history")).ok()
}

impl Highlighter for Shared {
    fn highlight(&self, line: &str, _cursor: usize) -> StyledText {
        let mut text = StyledText::new();
        text.push((Style::new(), line.to_owned()));
        for (range, role) in &self.state().feedback(line).roles {
            let style = match role {
                Role::Keyword => Color::LightBlue.normal(),
                Role::Path => Color::Cyan.underline(),
                Role::Column => Color::Green.normal(),
                Role::Text => Color::Yellow.normal(),
                Role::Number => Color::Magenta.normal(),
                Role::Unknown => Color::Red.underline(),
            };
            text.style_range(range.start, range.end, style);
        }
        text
    }
}

impl StatusLine for Shared {
    fn status(&mut self, line: &str, _cursor: usize, columns: u16, has_colours: bool) -> String {
        let mut state = self.state();
        let language = state.session.language;
        let status = match &state.repair {
            Some(repair) if line.is_empty() => {
                message!("Tab で入力: {repair}", "Tab takes: {repair}").text(language).to_owned()
            }
            _ => state.feedback(line).status.clone(),
        };
        let status = shortened(
            &terminal::visible(&status.replace('\n', " ")),
            usize::from(columns) * MAX_STATUS_LINES,
        );
        if has_colours && !status.is_empty() {
            Style::new().dimmed().paint(status).to_string()
        } else {
            status
        }
    }
}

fn shortened(text: &str, max_width: usize) -> String {
    let mut width = 0;
    let overflows = |c| {
        width += unicode_width::UnicodeWidthChar::width(c).unwrap_or(0);
        width + MAX_STATUS_LINES >= max_width
    };
    text.find(overflows).map_or(text.to_owned(), |end| format!("{}…", &text[..end]))
}

impl Completer for Shared {
    fn complete(&mut self, line: &str, cursor: usize) -> CompletionResult {
        let state = self.state();
        if let Some(repair) = state.repair.clone().filter(|_| line.is_empty()) {
            return CompletionResult::fresh(vec![Suggestion { value: repair, ..Suggestion::default() }]);
        }
        let offers = if line.starts_with(RAW_MARKS) {
            Vec::new()
        } else {
            assist::offers(&state.session, line, cursor)
        };
        let suggestion = |offer: assist::Offer| Suggestion {
            display_override: Some(offer.text.trim().to_owned()),
            value: offer.text,
            description: Some(terminal::visible(&offer.gloss)),
            span: Span::new(offer.start_byte, cursor),
            ..Suggestion::default()
        };
        CompletionResult::fresh(offers.into_iter().map(suggestion).collect::<Vec<_>>())
    }
}
