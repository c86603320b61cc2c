//! The interactive shell, through a pseudo-terminal.

use crate::pty::Terminal;
use crate::sandbox::{NLSH, Sandbox};
use std::fs;
use vt100::Color;

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const CTRL_L: &str = "\x0c";
const CTRL_R: &str = "\x12";
const UP: &str = "\x1b[A";
const PROMPT_END: char = '>';

fn open(sandbox: &Sandbox) -> Terminal {
    let mut shell = Terminal::start(sandbox, NLSH, &[]);
    shell.wait_until("the prompt", is_at_prompt);
    shell
}

fn is_at_prompt(shell: &Terminal) -> bool {
    let line = shell.current_line();
    line.starts_with("nlsh ") && line.ends_with(PROMPT_END)
}

/// The line editor drops the keys that come at once with Ctrl-C.
fn abandon_line(shell: &mut Terminal) {
    let row = shell.screen().cursor_position().0;
    shell.send(CTRL_C);
    shell.wait_until("a new prompt", |shell| is_at_prompt(shell) && shell.screen().cursor_position().0 > row);
}

/// Types on a cleared screen.
fn write(shell: &mut Terminal, text: &str) {
    abandon_line(shell);
    shell.send(CTRL_L);
    shell
        .wait_until("a clear screen", |shell| is_at_prompt(shell) && shell.screen().cursor_position().0 == 0);
    shell.send(text);
    shell.wait_for(text.trim_end());
}

/// Presses keys, and gives what stands between the first line and the next prompt.
fn finish(shell: &mut Terminal, keys: &str) -> String {
    let row = shell.screen().cursor_position().0;
    shell.send(keys);
    shell.wait_until("the next prompt", |shell| {
        is_at_prompt(shell) && shell.screen().cursor_position().0 > row
    });
    let text = shell.text();
    let lines = text.lines().take(usize::from(shell.screen().cursor_position().0)).skip(1);
    lines.map(|line| format!("{}\n", line.trim_end())).collect()
}

fn say(shell: &mut Terminal, sentence: &str) -> String {
    write(shell, sentence);
    finish(shell, "\r")
}

#[track_caller]
fn assert_answer(shell: &mut Terminal, sentence: &str, last_line: &str) {
    let answer = say(shell, sentence);
    assert_eq!(answer.lines().last().map(str::trim), Some(last_line), "{answer}");
}

#[track_caller]
fn assert_mentions(shell: &mut Terminal, sentence: &str, text: &str) {
    let answer = say(shell, sentence);
    assert!(answer.contains(text), "no {text:?} in:\n{answer}");
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("pets.csv", "name,kind,weight\nRex,dog,30\nTom,cat,4\nBo,dog,12\nKit,cat,3\n");
    sandbox.write("注文.csv", "品名,金額\n机,30000\n椅子,12000\n鉛筆,100\n");
    sandbox
}

#[test]
fn it_greets_with_an_example_and_leaves_in_three_ways() {
    for keys in [CTRL_D, "終了\r", "exit\r"] {
        let sandbox = sandbox();
        let mut shell = open(&sandbox);
        assert!(shell.text().contains("For example: "), "{}", shell.text());
        shell.send(keys);
        assert_eq!(shell.wait_for_exit(), 0);
    }
}

#[test]
fn history_outlives_the_shell_and_can_be_searched() {
    let sandbox = sandbox();
    let mut first = open(&sandbox);
    say(&mut first, "注文.csvの行数");
    say(&mut first, "sum weight in pets.csv");
    first.send(CTRL_D);
    first.wait_for_exit();
    let mut second = open(&sandbox);
    second.send(UP);
    second.wait_for("> sum weight in pets.csv");
    abandon_line(&mut second);
    second.send(&format!("{CTRL_R}行数"));
    second.wait_for("注文.csvの行数");
}

#[test]
fn wide_characters_are_edited_whole_and_a_paste_waits_for_enter() {
    let sandbox = sandbox();
    let mut shell = open(&sandbox);
    write(&mut shell, "注文.csvの金額の平均");
    assert!(finish(&mut shell, "\x7f\x7f合計\r").ends_with("42100\n"));
    write(&mut shell, "");
    shell.send("\x1b[200~!touch pasted\n\x1b[201~");
    shell.wait_for("!touch pasted");
    assert!(!sandbox.work().join("pasted").exists());
    write(&mut shell, "");
    shell.send("\x1b[200~sum weight in pets.csv\n注文.csvの金額の最大値\x1b[201~");
    shell.wait_for("最大値");
    let answer = finish(&mut shell, "\r");
    assert!(answer.contains("49\n") && answer.ends_with("30000\n"), "{answer}");
}

#[test]
fn ctrl_c_stops_the_command_and_not_the_shell() {
    let sandbox = sandbox();
    sandbox.stand_in("uptime", "echo started; exec sleep 60");
    let mut shell = open(&sandbox);
    for sentence in ["show the uptime", "!uptime"] {
        write(&mut shell, sentence);
        shell.send("\r");
        shell.wait_for("started");
        finish(&mut shell, CTRL_C);
    }
    assert_answer(&mut shell, "sum weight in pets.csv", "49");
}

#[test]
fn tab_offers_files_columns_values_and_words_with_glosses() {
    let sandbox = sandbox();
    let mut shell = open(&sandbox);
    for (typed, shown) in [
        ("show pet", &["> show pets.csv"][..]),
        ("注文.csvの", &["品名", "金額", "列（数値）"]),
        ("show the rows of pets.csv where kind is ", &["dog", "cat", "value of kind"]),
        ("注文.csvの金額の合", &["合計"]),
        ("pets.csv no weight no gouk", &["goukei"]),
    ] {
        write(&mut shell, typed);
        shell.send("\t");
        shown.iter().for_each(|text| shell.wait_for(text));
    }
}

#[test]
fn words_are_coloured_by_role_and_the_command_shows_dimmed() {
    let sandbox = sandbox();
    let mut shell = open(&sandbox);
    write(&mut shell, "count the rows of pets.csv where weight is over 10");
    shell.wait_for("$ awk");
    assert!(shell.cell_of("$ awk").dim());
    let colours =
        ["count the", "pets.csv where", "weight is", "over 10"].map(|text| shell.cell_of(text).fgcolor());
    assert_eq!(colours[0], colours[3]);
    assert!(colours[0] != colours[1] && colours[1] != colours[2] && colours[2] != colours[0], "{colours:?}");

    write(&mut shell, "frobnicate the rows");
    shell.wait_for("I don't know");
    assert_eq!(shell.cell_of("frobnicate the").fgcolor(), Color::Idx(1));
}

#[test]
fn typing_runs_nothing() {
    let sandbox = sandbox();
    sandbox.stand_in("uptime", "touch ran");
    let mut shell = open(&sandbox);
    write(&mut shell, "show the uptime");
    shell.wait_for("$ uptime");
    write(&mut shell, "pets.csvを削除");
    shell.wait_for("（確認あり）$ rm");
    assert!(sandbox.work().join("pets.csv").exists() && !sandbox.work().join("ran").exists());
}

#[test]
fn a_conversation_goes_on_from_the_last_result_and_file() {
    let sandbox = sandbox();
    let mut shell = open(&sandbox);
    say(&mut shell, "show the rows of pets.csv where kind is dog");
    assert_answer(&mut shell, "count those", "2");
    assert_answer(&mut shell, "sum weight", "49");
    say(&mut shell, "注文.csvの金額が1000以上の行");
    assert_answer(&mut shell, "そのうち金額の最小値", "12000");
    sandbox.write("注文.csv", "品名,金額\n棚,5000\n");
    assert_answer(&mut shell, "もう一度", "5000");
    assert_mentions(&mut shell, "説明して", "注文.csv");
    assert_mentions(&mut shell, "show books", "Salt Roads");
    assert_mentions(&mut shell, "説明して", "各部の働き");
    assert_mentions(&mut shell, "explain", "What each part does");
}

#[test]
fn an_ambiguous_sentence_gives_a_menu() {
    let sandbox = sandbox();
    sandbox.write("n.txt", "1 0 10\n2 0 20\n");
    let mut shell = open(&sandbox);
    let mut answers = ["1\r", "２\r"].map(|choice| {
        write(&mut shell, "n.txtの1列目と3列目の合計");
        shell.send("\r");
        shell.wait_for("  2. ");
        shell.wait_for("どれですか");
        finish(&mut shell, choice).lines().last().unwrap().split_whitespace().last().unwrap().to_owned()
    });
    answers.sort();
    assert_eq!(answers, ["22", "30"]);
}

#[test]
fn a_change_is_refused_edited_or_confirmed_and_never_repeated() {
    let sandbox = sandbox();
    sandbox.stand_in("lp", r#"echo "$@" >> printed"#);
    let printed = || fs::read_to_string(sandbox.work().join("printed")).unwrap_or_default();
    let mut shell = open(&sandbox);
    let ask = |shell: &mut Terminal| {
        write(shell, "send file1 to the printer pl1");
        shell.send("\r");
        shell.wait_for("[y/N/e]");
    };
    for refusal in ["\r", "n\r", CTRL_C] {
        ask(&mut shell);
        assert!(finish(&mut shell, refusal).contains("Nothing was changed"));
    }
    ask(&mut shell);
    shell.send("e\r");
    shell.wait_for("> !lp -d pl1 file1");
    assert_eq!(printed(), "");
    finish(&mut shell, " words.txt\r");
    ask(&mut shell);
    finish(&mut shell, "y\r");
    assert_mentions(&mut shell, "again", "never repeated");
    say(&mut shell, "count those");
    assert_eq!(printed(), "-d pl1 file1 words.txt\n-d pl1 file1\n");
}

#[test]
fn a_near_miss_is_corrected_with_one_key_and_never_silently() {
    let sandbox = sandbox();
    let mut shell = open(&sandbox);
    let answer = say(&mut shell, "sum wieght in pets.csv");
    assert!(answer.contains("Did you mean: sum weight in pets.csv") && !answer.contains("49"), "{answer}");
    shell.send("\t");
    shell.wait_for("> sum weight in pets.csv");
    assert!(finish(&mut shell, "\r").ends_with("49\n"));
    assert_mentions(&mut shell, "what is the avrage weight", "Did you mean: what is the average weight");
}

#[test]
fn words_taught_in_one_shell_are_known_in_another_until_forgotten() {
    let sandbox = sandbox();
    let (mut one, mut other) = (open(&sandbox), open(&sandbox));
    assert_mentions(&mut one, "「吐く」は「出力する」の意味", "覚えました");
    assert_mentions(&mut other, "「大口」とは金額が10000以上の行のこと", "覚えました");
    assert_mentions(&mut other, "'spew' means 'print'", "From now on");
    assert_answer(&mut one, "注文.csvの大口の件数を吐いて", "2");
    assert_mentions(&mut one, "'heavy' means weight over 10", "From now on");
    assert_answer(&mut one, "count the heavy rows of pets.csv", "2");
    assert_answer(&mut one, "spew the total weight in pets.csv", "49");
    assert_mentions(
        &mut other,
        "教えた言葉の一覧",
        "吐く = 出力する\n大口 = 金額が10000以上の行\nspew = print",
    );
    assert_mentions(&mut other, "forget 'spew'", "forgotten");
    assert_mentions(&mut one, "spew the total weight in pets.csv", "I don't know \"spew\"");
}

#[test]
fn help_fits_its_examples_to_the_files_at_hand() {
    let sandbox = sandbox();
    let mut shell = open(&sandbox);
    assert_mentions(
        &mut shell,
        "what can I do with pets.csv",
        "show the average weight per kind in pets.csv",
    );
    assert_mentions(&mut shell, "注文.csvで何ができる？", "注文.csvの金額の合計");
    assert_mentions(&mut shell, "ヘルプ", "このフォルダで試せる文");
    assert_mentions(&mut shell, "help processes", "show the top 5 processes by memory");
}

#[test]
fn the_folder_persists_and_only_a_bang_runs_a_raw_command() {
    let sandbox = sandbox();
    sandbox.write("src/inner.txt", "a\nb\n");
    let mut shell = open(&sandbox);
    say(&mut shell, "srcに移動");
    assert_eq!(shell.current_line(), "nlsh src>");
    assert_answer(&mut shell, "inner.txtの行数", "2");
    assert_answer(&mut shell, "!test -t 0 && test -t 1 && ls", "inner.txt");
    say(&mut shell, "cd ..");
    assert_eq!(shell.current_line(), "nlsh work>");
    say(&mut shell, "cd -");
    assert_eq!(shell.current_line(), "nlsh src>");
    say(&mut shell, "go up");
    sandbox.stand_in("mytool", "touch ran");
    assert_mentions(&mut shell, "ls", "pets.csv");
    assert_mentions(&mut shell, "mytool --now", "!mytool --now");
    assert!(!sandbox.work().join("ran").exists());
}

#[test]
fn a_table_is_drawn_as_a_table() {
    let sandbox = sandbox();
    let mut shell = open(&sandbox);
    let answer = say(&mut shell, "show the rows of pets.csv where kind is dog");
    let place = |cell: &str| answer.lines().skip(1).find_map(|line| line.find(cell));
    assert!(!answer.contains("Rex,dog") && place("kind") == place("dog"), "{answer}");
}
