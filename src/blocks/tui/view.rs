//! Lays out the screen, and writes its text.

use super::app::App;
use super::picture::{Palette, Picture};
use crate::blocks::dialogue::{Status, color_name};
use crate::blocks::plan::{Purpose, Task};
use crate::message::{Language, Message, message};
use crate::run::terminal::visible;
use crate::tree::Tree;
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Paragraph};
use unicode_width::UnicodeWidthStr;

const PROMPT: &str = "> ";
/// Below these sizes the tree and the plan give way, and then the scene.
const MIN_ROWS_FOR_PLAN: u16 = 18;
const MIN_COLUMNS_FOR_SCENE: u16 = 40;
const MAX_LEGEND_LINES: usize = 2;
/// No line of Japanese starts with one of these.
const CLOSING_MARKS: [char; 7] = ['、', '。', '」', '）', '？', 'ー', 'ッ'];

pub fn draw(frame: &mut Frame, app: &mut App) {
    let [top, input, hints] = Layout::vertical([Fill(1), Length(1), Length(1)]).areas(frame.area());
    let share = if top.width < MIN_COLUMNS_FOR_SCENE { 0 } else { 64 };
    let [left, dialogue] = Layout::horizontal([Percentage(share), Fill(1)]).areas(top);
    let share = if top.height < MIN_ROWS_FOR_PLAN { 0 } else { 28 };
    let [scene, below] = Layout::vertical([Fill(1), Percentage(share)]).areas(left);
    let [tree, plan] = Layout::horizontal([Fill(1), Fill(1)]).areas(below);

    let language = app.session.language();
    let titles = [
        (scene, message!("積み木の世界", "Blocks world")),
        (dialogue, message!("対話", "Dialogue")),
        (tree, message!("抽象木", "Tree")),
        (plan, message!("手順", "Plan")),
    ];
    let [scene, dialogue, tree, plan] = titles.map(|(area, title)| {
        let title = Span::styled(format!(" {} ", title.text(language)), Style::reset().bold());
        let border = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(app.palette.text(Color::DarkGray));
        let inside = border.inner(area);
        frame.render_widget(border.title(title), area);
        inside
    });
    draw_scene(frame, app, scene);
    frame.render_widget(Paragraph::new(dialogue_lines(app, dialogue)), dialogue);
    frame.render_widget(Paragraph::new(tree_lines(app, tree)), tree);
    frame.render_widget(Paragraph::new(plan_lines(app, plan)), plan);
    frame.render_widget(hint_line(app, hints), hints);

    // An input method shows the text that it is composing at the terminal's own cursor.
    let (text, column) = app.input.window(usize::from(input.width).saturating_sub(PROMPT.len()));
    frame.render_widget(
        Line::from(vec![Span::styled(PROMPT, app.palette.text(Color::Cyan)).bold(), text.into()]),
        input,
    );
    frame.set_cursor_position((input.x + (PROMPT.len() + column) as u16, input.y));
}

fn draw_scene(frame: &mut Frame, app: &App, area: Rect) {
    let (world, hand) = app.motion.pose();
    let mut legend = Vec::new();
    if app.palette == Palette::Plain {
        let colors = world.things().iter().map(|thing| {
            visible(&format!("{}:{}", thing.name, color_name(&thing.color).text(app.session.language())))
        });
        legend =
            shortened(wrapped(&colors.collect::<Vec<_>>().join(" "), area.width.into()), MAX_LEGEND_LINES);
    }
    let [picture, below] = Layout::vertical([Fill(1), Length(legend.len() as u16)]).areas(area);
    let answer = app.last_reply.as_ref().filter(|reply| reply.performed().is_empty());
    let marked = answer.map_or(&[][..], |reply| &reply.things);
    frame.render_widget(Picture { world, hand, marked, palette: app.palette }, picture);
    frame.render_widget(Paragraph::new(legend.join("\n")), below);
}

fn dialogue_lines(app: &mut App, area: Rect) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    let mut add = |mark: &str, text: &str, style: Style| {
        let each = wrapped(text, usize::from(area.width).saturating_sub(mark.width()));
        for (index, line) in each.into_iter().enumerate() {
            let mark = if index == 0 { mark.to_owned() } else { " ".repeat(mark.width()) };
            lines.push(Line::styled(mark + &line, style));
        }
    };
    let invitation = message!("日本語でも英語でもどうぞ。", "Try English or Japanese:");
    add("", invitation.text(app.session.language()), Style::new());
    app.examples.iter().for_each(|example| add("- ", &visible(example), Style::new().dim()));
    for exchange in &app.exchanges {
        let color = match exchange.status {
            Status::Done | Status::Answered => Color::Reset,
            Status::Ambiguous => Color::Yellow,
            Status::Impossible | Status::NotUnderstood => Color::LightRed,
        };
        add("", "", Style::new());
        add(PROMPT, &exchange.sentence, app.palette.text(Color::Cyan).bold());
        add("", &exchange.reply, app.palette.text(color));
    }
    let hidden = lines.len().saturating_sub(area.height.into());
    app.scroll = app.scroll.min(hidden);
    lines.split_off(hidden - app.scroll)
}

fn tree_lines(app: &App, area: Rect) -> Vec<Line<'static>> {
    let Some(tree) = app.last_reply.as_ref().and_then(|reply| reply.tree.as_ref()) else { return Vec::new() };
    let tree = app.session.in_own_terms(tree);
    let mut lines = indented(&tree, area.width.into());
    if lines.len() > area.height.into() {
        lines = wrapped(&tree.to_string(), area.width.saturating_sub(2).into());
    }
    shortened(lines, area.height.into()).iter().map(|line| Line::from(visible(line))).collect()
}

/// An S-expression, broken before each operand where it does not fit.
fn indented(tree: &Tree, width: usize) -> Vec<String> {
    let whole = tree.to_string();
    if whole.width() < width || tree.operands().is_empty() {
        return vec![whole];
    }
    let operands = tree.operands().iter().flat_map(|operand| indented(operand, width.saturating_sub(1)));
    let mut lines = vec![format!("({}", tree.operator())];
    lines.extend(operands.map(|line| format!(" {line}")));
    lines.last_mut().into_iter().for_each(|last| last.push(')'));
    lines
}

/// The goal tree. It follows the arm, and at rest leaves out the hand's own actions if it does not fit.
fn plan_lines(app: &App, area: Rect) -> Vec<Line<'static>> {
    let mut outline: Vec<_> =
        app.last_reply.iter().flat_map(|reply| &reply.plan).flat_map(Task::outline).collect();
    let (current, height) = (app.motion.line(), usize::from(area.height));
    if current.is_none() && outline.len() > height {
        outline.retain(|(_, purpose)| {
            !matches!(purpose, Purpose::Grasp(_) | Purpose::Carry(..) | Purpose::Release(..))
        });
    }
    let first = current.unwrap_or(0).saturating_sub(height / 2).min(outline.len().saturating_sub(height));
    let is_cut = outline.len() > height;
    let wording = app.session.dialogue().wording();
    let lines = outline.into_iter().enumerate().skip(first).take(height).map(|(index, (depth, purpose))| {
        let text = " ".repeat(depth) + &visible(wording.plan_line(purpose).text(app.session.language()));
        let text = if current.is_none() && index + 1 == height && is_cut { text + " …" } else { text };
        match current {
            Some(current) if index == current => {
                Line::styled(text, app.palette.text(Color::Yellow).reversed())
            }
            Some(current) if index > current => Line::from(text).dim(),
            _ => Line::from(text),
        }
    });
    lines.collect()
}

fn hint_line(app: &App, area: Rect) -> Line<'static> {
    let Some(completion) = app.input.completion() else {
        return Line::from(keys(app.motion.is_moving(), app.session.language())).dim();
    };
    let width_from = |first: usize| {
        completion.offers[first..=completion.chosen].iter().map(|offer| offer.width() + 2).sum::<usize>()
    };
    let first = (0..completion.chosen)
        .find(|&first| width_from(first) <= area.width.into())
        .unwrap_or(completion.chosen);
    let offers = completion.offers.iter().enumerate().skip(first).map(|(index, offer)| {
        let offer = Span::from(format!(" {} ", visible(offer)));
        if index == completion.chosen { offer.reversed() } else { offer }
    });
    offers.collect()
}

fn keys(is_moving: bool, language: Language) -> String {
    let keys: Message = match is_moving {
        true => message!("何かキーを押すと、動きを飛ばします", "Any key skips the animation"),
        false => message!(
            "Tab 補完   Up/Down 履歴   PgUp/PgDn スクロール   Ctrl-C 終了",
            "Tab complete   Up/Down history   PgUp/PgDn scroll   Ctrl-C quit"
        ),
    };
    keys.text(language).to_owned()
}

fn shortened(mut lines: Vec<String>, height: usize) -> Vec<String> {
    if lines.len() > height {
        lines.truncate(height);
        lines.last_mut().into_iter().for_each(|last| last.push_str(" …"));
    }
    lines
}

/// Breaks English between words, and Japanese anywhere but before a closing mark.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while let Some((overflow, _)) =
        rest.char_indices().skip(1).find(|&(byte, c)| rest[..byte + c.len_utf8()].width() > width)
    {
        let may_break = |&byte: &usize| {
            let (Some(last), Some(next)) = (rest[..byte].chars().next_back(), rest[byte..].chars().next())
            else {
                return false;
            };
            next == ' ' || !last.is_ascii() && last != '「' && !CLOSING_MARKS.contains(&next)
        };
        let end = (1..=overflow)
            .rev()
            .filter(|&byte| rest.is_char_boundary(byte))
            .find(may_break)
            .unwrap_or(overflow);
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines.push(rest.to_owned());
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::tests::Talk;
    use ratatui::Terminal;
    use ratatui::backend::TestBackend;
    use ratatui::crossterm::event::KeyCode;

    #[test]
    fn lines_break_between_words_and_not_before_a_closing_mark() {
        assert_eq!(wrapped("the red cube", 8), ["the red", "cube"]);
        assert_eq!(wrapped("赤い箱です。青い箱", 10), ["赤い箱で", "す。青い箱"]);
        assert_eq!(wrapped("abcdef", 4), ["abcd", "ef"]);
    }

    #[test]
    fn the_line_being_typed_shows_at_every_size() {
        for palette in [Palette::Plain, Palette::Full] {
            let mut app = App::new(Talk::in_scene("winograd").session, palette);
            let keys =
                "B6を箱に入れて".chars().map(KeyCode::Char).chain([KeyCode::Enter, KeyCode::Char('z')]);
            keys.for_each(|key| app.press(key.into()));
            for (width, height) in [0, 1, 5, 39, 40, 80, 201]
                .into_iter()
                .flat_map(|width| [0, 1, 3, 4, 5, 20, 61].map(|height| (width, height)))
            {
                let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
                let shown = terminal.draw(|frame| draw(frame, &mut app)).unwrap();
                assert!(
                    width < 5 || height < 3 || shown.buffer[(2, height - 2)].symbol() == "z",
                    "{width}x{height}"
                );
            }
        }
    }
}
