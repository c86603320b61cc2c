//! `nlsh -f FILE`, and sentences on standard input.

use crate::sandbox::{NLSH, Run, Sandbox};

fn run(sandbox: &Sandbox, flags: &[&str], script: impl AsRef<[u8]>) -> Run {
    sandbox.write("n.csv", "k,v\na,1\nb,20\nc,300\n");
    sandbox.write("script", script);
    sandbox.nlsh(&[flags, &["-f", "script"]].concat())
}

#[test]
fn a_file_has_the_memory_of_the_shell() {
    let run =
        run(&Sandbox::new(), &[], "# A comment.\n\nn.csvのvが10以上の行\nそのうちvの最小値\nsum v\nagain\n");
    assert_eq!((run.code, run.out.as_str()), (0, "k,v\nb,20\nc,300\n20\n321\n321\n"), "{run:?}");
}

#[test]
fn the_first_failure_stops_it_and_is_named_with_its_line() {
    let run = run(&Sandbox::new(), &[], "sum v in n.csv\n!touch made\nsum v in n.csv\n");
    assert_eq!((run.code, run.out.as_str()), (3, "321\n"));
    assert!(run.err.contains("script:2"), "{run:?}");
}

#[test]
fn it_reads_a_file_however_it_was_saved() {
    let text = "n.csvのvの合計\r\n";
    let utf_16 = "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in
        [format!("\u{feff}{text}").into_bytes(), encoding_rs::SHIFT_JIS.encode(text).0.into(), utf_16]
    {
        assert_eq!(run(&Sandbox::new(), &[], bytes).out, "321\n");
    }
}

#[test]
fn a_follow_up_never_repeats_a_change() {
    let sandbox = Sandbox::new();
    sandbox.write("log.txt", "");
    let run = run(&sandbox, &["--yes"], "n.csvの2行目をlog.txtに追記\nその結果を表示\nもう一度\n");
    assert_eq!(sandbox.sh("cat log.txt", "").out, "a,1\n", "{run:?}");
}

#[test]
fn a_saved_result_can_be_followed_up() {
    let run = run(&Sandbox::new(), &[], "n.csvのvが10以上の行をbig.csvに保存\nその件数\n");
    assert_eq!((run.code, run.out.as_str()), (0, "2\n"), "{run:?}");
}

#[test]
fn a_word_that_refers_back_needs_something_to_refer_to() {
    let sandbox = Sandbox::new();
    sandbox.write("script", "count those\n");
    let run = sandbox.spawn(sandbox.command(NLSH).arg("-f").arg("-"), "count those\n");
    assert_eq!((run.code, run.out.as_str()), (3, ""));
}

#[test]
fn a_dry_run_shows_each_command_and_follows_the_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("sub/a.txt", "1 2\n");
    let run = run(&sandbox, &["-n"], "go to sub\nprint column 2 of a.txt\n");
    assert_eq!(run.out, "cd sub\nawk '{print $2}' a.txt\n");
}
