//! The blocks world: scripted dialogues, scene files, and the screen.

use crate::pty::Terminal;
use crate::sandbox::{NLSH, Sandbox, project_path};
use serde_json::Value;

fn replies(sandbox: &Sandbox, world: &str, sentences: &[&str]) -> Vec<Value> {
    let mut command = sandbox.command(NLSH);
    let run = sandbox
        .spawn(command.args(["blocks", "--world", world, "--script", "-", "--json"]), &sentences.join("\n"));
    let replies: Vec<Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((run.code, replies.len()), (0, sentences.len()), "{}", run.err);
    replies
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// The status, the answer and the moves, as the dialogues write them.
fn summary(reply: &Value) -> String {
    let answer = Some(&reply["answer"]).filter(|answer| !answer.is_null()).map(Value::to_string);
    let moves = reply["moves"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| format!("{}>{}", text(&step["object"]), text(&step["to"])));
    [text(&reply["status"]).to_owned()].into_iter().chain(answer).chain(moves).collect::<Vec<_>>().join(" ")
}

fn hold_dialogues(column: usize) {
    let (sandbox, mut failures) = (Sandbox::new(), Vec::new());
    let script = std::fs::read_to_string(project_path("tests/dialogues/winograd.txt")).unwrap();
    let opening = replies(&sandbox, "winograd", &["hello"])[0]["on"].clone();
    for dialogue in script.split("\n## ").skip(1) {
        let rows: Vec<Vec<&str>> = dialogue.lines().skip(1).map(|line| line.split(" | ").collect()).collect();
        let sentences: Vec<&str> = rows.iter().map(|row| row[column]).collect();
        let mut on = opening.clone();
        for (row, reply) in rows.iter().zip(replies(&sandbox, "winograd", &sentences)) {
            let says_it = row.get(3 + column).is_none_or(|words| text(&reply["reply"]).contains(words));
            if summary(&reply) != row[2] || !says_it {
                failures.push(format!("{}: {}: {}", row[column], summary(&reply), reply["reply"]));
            }
            if row[0] == "reset" {
                on = opening.clone();
            }
            reply["moves"]
                .as_array()
                .unwrap()
                .iter()
                .for_each(|step| on[text(&step["object"])] = step["to"].clone());
            let held = on.as_object().unwrap().iter().find(|(_, support)| *support == "hand");
            assert_eq!(
                (&reply["on"], reply["holding"].as_str()),
                (&on, held.map(|(name, _)| name.as_str())),
                "{}",
                row[column]
            );
        }
    }
    assert!(failures.is_empty(), "these went otherwise:\n{}", failures.join("\n"));
}

#[test]
fn dialogues_in_english() {
    hold_dialogues(0);
}

#[test]
fn dialogues_in_japanese() {
    hold_dialogues(1);
}

#[test]
fn three_scripts_give_one_tree() {
    let sandbox = Sandbox::new();
    for sentence in
        ["赤い箱を青い箱にのせる", "akai hako wo aoi hako ni noseru", "put the red block on the blue block"]
    {
        let reply = &replies(&sandbox, "default", &[sentence])[0];
        assert_eq!(reply["sexp"], "(put_on (object (red (block))) (onto (blue (block))))");
        assert_eq!(summary(reply), "done D>table A>C");
    }
}

fn object(name: &str, shape: &str, on: &str, more: &str) -> String {
    format!(
        "[[object]]\nname = '{name}'\nshape = '{shape}'\ncolor = 'teal'\nsize = [2, 2, 2]\non = '{on}'\n{more}\n"
    )
}

#[test]
fn a_scene_brings_its_own_names_and_colours() {
    let sandbox = Sandbox::new();
    let objects = [("a", "block"), ("積み木その1", "block"), ("roof-1", "pyramid")];
    sandbox.write("own.toml", objects.map(|(name, shape)| object(name, shape, "table", "")).concat());
    let said = replies(
        &sandbox,
        "own.toml",
        &["put roof-1 on a", "aを積み木その1にのせて", "how many teal blocks are there?"],
    );
    let summaries: Vec<String> = said.iter().map(summary).collect();
    assert_eq!(summaries, ["done roof-1>a", "done roof-1>table a>積み木その1", "answered 2"]);
}

#[test]
fn a_saved_scene_loads_again_and_overwrites_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("taken.toml", "kept");
    let said = replies(
        &sandbox,
        "winograd",
        &["put B6 in the box", "pick up B1", "save the scene as new.toml", "taken.tomlに保存して"],
    );
    assert_eq!(replies(&sandbox, "new.toml", &["hello"])[0]["on"], said[1]["on"]);
    assert_eq!(said[3]["status"], "impossible");
    assert_eq!(std::fs::read_to_string(sandbox.work().join("taken.toml")).unwrap(), "kept");
}

#[test]
fn an_impossible_scene_is_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    let block = |name, on, more| object(name, "block", on, more);
    for (scene, reason) in [
        (object("P", "pyramid", "table", "") + &block("A", "P", ""), "a pyramid holds nothing"),
        (block("A", "B", "") + &block("B", "A", ""), "cycle"),
        (block("A", "table", "at = [0, 0]") + &block("B", "table", "at = [1, 1]"), "overlap"),
        (block("A", "table", "at = [0, 0]") + &block("B", "A", "at = [5, 0]"), "not over its support"),
        (block("A", "table", "") + &block("A", "table", ""), "two objects are named A"),
        (block("A", "Z", ""), "not in the scene"),
        (block("A", "hand", "") + &block("B", "hand", ""), "only one thing"),
        (format!("format = 2\n{}", block("A", "table", "")), "format 2"),
        (object("A", "ball", "table", ""), "ball"),
    ] {
        sandbox.write("bad.toml", &scene);
        let run = sandbox.nlsh(&["blocks", "--world", "bad.toml", "--script", "-"]);
        assert!(run.code == 1 && run.err.contains(reason), "{scene}{run:?}");
    }
}

fn open_screen(sandbox: &Sandbox, setting: &str) -> Terminal {
    // The shell stays, to show the state in which the terminal is left.
    let script =
        format!("stty rows 24 cols 80; {setting} \"$0\" blocks; echo \"ended $?\"; stty -a; read -r line");
    let mut terminal = Terminal::start(sandbox, "sh", &["-c", &script, NLSH]);
    terminal.wait_for("Ctrl-C quit");
    terminal
}

fn is_in_color(terminal: &Terminal) -> bool {
    let mut cells =
        (0..24).flat_map(|row| (0..80).filter_map(move |column| terminal.screen().cell(row, column)));
    cells.any(|cell| [cell.fgcolor(), cell.bgcolor()] != [vt100::Color::Default; 2])
}

#[test]
fn the_screen_shows_a_request_and_gives_the_terminal_back() {
    let sandbox = Sandbox::new();
    let mut terminal = open_screen(&sandbox, "");
    assert!(terminal.screen().alternate_screen() && is_in_color(&terminal));
    assert!(terminal.text().contains("what is on the table?") && terminal.text().contains("元に戻して"));

    terminal.send("赤い箱を青いブ\t");
    terminal.wait_until("the cursor after wide text", |terminal| {
        terminal.current_line() == "> 赤い箱を青いブロック" && terminal.screen().cursor_position() == (22, 22)
    });
    terminal.send("にのせる\r");
    terminal.wait_for("動きを飛ばします");
    assert!(terminal.text().contains("(のせる") && terminal.text().contains("Aの上を片付ける"));
    terminal.send(" what is on the blue block?\r");
    terminal.wait_for("The red cube.");
    terminal.send("\x1b[A\x1b[A");
    terminal
        .wait_until("the history", |terminal| terminal.current_line() == "> 赤い箱を青いブロックにのせる");

    terminal.send("\x03");
    terminal.wait_for(" icanon");
    assert!(terminal.text().contains("ended 0"));
    assert!(!terminal.screen().alternate_screen() && !terminal.screen().hide_cursor());
}

#[test]
fn without_colour_the_scene_is_a_line_drawing_that_follows_a_resize() {
    let sandbox = Sandbox::new();
    let mut terminal = open_screen(&sandbox, "NO_COLOR=1");
    assert!(!is_in_color(&terminal) && terminal.text().contains("A:red"));
    assert!(terminal.text().contains(|c| ('\u{2801}'..='\u{28ff}').contains(&c)));
    terminal.resize(40, 120);
    terminal.wait_until("the input line at the new bottom", |terminal| {
        terminal.screen().cursor_position() == (38, 2)
    });
    terminal.send("quit\r");
    terminal.wait_for("ended 0");
}
