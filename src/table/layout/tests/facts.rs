//! What a scan of the whole file finds, and what is then said about it.

use crate::message::{Cause, Message, Refusal};
use crate::surroundings::Memory;
use crate::table::layout::{Encoding, Facts, Layout, Watch, scan_file};
use crate::table::plan::Overrides;
use proptest::prelude::*;

fn scanned(content: impl AsRef<[u8]>) -> Result<(Layout, Facts, Encoding), Refusal> {
    let memory = Memory::new().file("a.csv", content);
    let layout = Layout::of_file("a.csv", &Overrides::default(), &memory)?;
    let watch = Watch { columns: [0, 1].into(), values: [1].into(), ..Watch::default() };
    let (facts, encoding) = scan_file("a.csv", &layout, &watch, &memory)?;
    Ok((layout, facts, encoding))
}

fn facts(content: impl AsRef<[u8]>) -> Facts {
    scanned(content).unwrap().1
}

fn review(content: &str, day_first: Option<bool>) -> Result<Vec<Message>, Refusal> {
    let (layout, facts, _) = scanned(content)?;
    facts.review("a.csv", &layout, &Overrides { day_first, ..Overrides::default() })
}

/// Clean rows that reach well past the head and the first chunk, and then `tail`.
fn late(separator: &str, tail: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("k,n\n{}", "abc,12\n".repeat(30_000)).replace(',', separator).as_bytes(), tail.as_ref()].concat()
}

#[test]
fn a_clean_file_needs_no_guard() {
    let found = facts(late(",", ""));
    assert_eq!((found.rows, found.widths, found.columns[1].digits), (30_000, Some((2, 2)), 2));
    assert!(!(found.has_quotes || found.has_crlf || found.has_empty_rows || found.columns[1].has_unplain));
}

#[test]
fn a_flaw_is_found_however_late_it_comes() {
    assert!(facts(late(",", "\"a\nb\",1\n")).has_multiline_cells);
    assert!(facts(late(",", "a,1\r\n")).has_crlf);
    assert!(facts(late(",", ",\n")).has_empty_rows);
    assert!(facts(late(",", "a,1")).lacks_last_newline);
    assert!(facts(late(",", "a ,1\n")).columns[0].has_padding);
    assert!(facts(late(",", "a,nancy\n")).columns[1].has_text);
    assert!(facts(late(",", "a,010\n")).columns[1].has_unplain);
    assert!(facts(late(";", "a;1,5\n")).columns[1].decimal_comma);
    assert_eq!(facts(late(",", "a,1,000\n")).overflow_line, Some(30_002));
    assert!(scanned(late(",", "a\0,1\n")).unwrap_err().message.en.contains("binary"));
}

#[test]
fn the_first_wide_character_may_come_late() {
    let tail = encoding_rs::SHIFT_JIS.encode("ほうじ茶,1\n").0;
    assert_eq!(scanned(late(",", tail)).unwrap().2, Encoding::Cp932);
}

#[test]
fn the_order_of_day_and_month_is_never_guessed() {
    let open = "k,day\na,01/02/2024\nb,03/04/2024\n";
    let refusal = review(open, None).unwrap_err();
    assert_eq!((refusal.cause, refusal.choices.len()), (Cause::Ambiguous, 2));
    assert_eq!(review(open, Some(true)), Ok(Vec::new()));

    let settled = format!("{open}c,25/04/2024\n");
    assert_eq!(review(&settled, None), Ok(Vec::new()));
    assert!(facts(&settled).columns[1].is_day_first(&Overrides::default()));
    assert!(review(&settled, Some(false)).unwrap_err().message.en.contains("do not fit"));
    assert!(review(&format!("{settled}d,04/25/2024\n"), None).unwrap_err().message.en.contains("both"));
}

#[test]
fn the_decimal_mark_is_never_guessed() {
    assert!(review("k;n\na;1.234\n", None).unwrap_err().message.en.contains("1.234"));
    assert_eq!(review("k;n\na;1.234\nb;2,5\n", None), Ok(Vec::new()));
}

#[test]
fn a_quote_that_never_closes_is_refused_with_its_line() {
    let refusal = review("k,n\na,1\n\"b,2\n\"c\",3\n", None).unwrap_err();
    assert!(refusal.message.en.contains("line 3"), "{refusal:?}");
    assert_eq!(review("k,n\n5\" disk,1\n\"big\" box,2\n", None), Ok(Vec::new()));
}

#[test]
fn totals_and_overlong_rows_are_warned_of() {
    let warning = |text: &str| review(text, None).unwrap().remove(0).en;
    assert!(warning("k,n\na,1\nb,2\nTotal,3\n,\n").starts_with("Line 4 of a.csv looks like a row of totals"));
    assert!(warning("k,n\na,1\nb,2,000\nc,3\n").starts_with("Line 3 of a.csv has more cells"));
}

proptest! {
    #[test]
    fn no_bytes_panic(pieces in prop::collection::vec(0..12_usize, 0..40)) {
        let alphabet: [&[u8]; 12] =
            [b"a", b"1", b",", b"\"", b"\n", b"\r", b" ", b";", b"\t", b"\x82", b"\xE3\x81\x82", b"{"];
        let bytes: Vec<u8> = pieces.iter().flat_map(|&piece| alphabet[piece]).copied().collect();
        if let Ok((_, facts, _)) = scanned(&bytes) {
            prop_assert!(facts.rows <= bytes.len());
        }
    }
}
