//! Encodings, line ends, compression, and files that are no text.

use super::{detected, layout};
use crate::table::layout::{Certainty, Document, Encoding};
use crate::table::plan::Overrides;
use flate2::{Compression, write::GzEncoder};
use std::io::Write;

const ORDERS: &str = "品名,金額\nほうじ茶,380\n急須,5200\n";

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn encoded(text: &str, codec: &'static encoding_rs::Encoding) -> Vec<u8> {
    codec.encode(text).0.into_owned()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn a_table_is_the_same_however_it_is_stored() {
    let marked = format!("\u{FEFF}{ORDERS}");
    let stored = [
        marked.clone().into_bytes(),
        format!("\u{FEFF}{marked}").into_bytes(),
        ORDERS.replace('\n', "\r\n").into_bytes(),
        ORDERS.replace('\n', "\r").into_bytes(),
        ORDERS.trim_end().into(),
        encoded(ORDERS, encoding_rs::SHIFT_JIS),
        encoded(ORDERS, encoding_rs::EUC_JP),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(ORDERS, u16::to_le_bytes),
        gzipped(&encoded(ORDERS, encoding_rs::SHIFT_JIS)),
    ];
    let clean = layout("a.csv", ORDERS);
    for (bytes, name) in stored.iter().flat_map(|bytes| [(bytes, "a.csv"), (bytes, "")]) {
        let found = layout(name, bytes);
        assert_eq!((&found.columns, &found.sample), (&clean.columns, &clean.sample), "{bytes:?}");
        assert_eq!(found.storage.certainty, Certainty::Sure, "{bytes:?}");
    }
}

#[test]
fn a_few_characters_tell_the_encoding() {
    let japanese =
        ["id,name\n1,林\n", "名前\n佐藤\n", "ｺｰﾄﾞ,n\nｱｲｳ,1\n", "a,b\n①髙橋,2\n", "県,人口\n東京,1\n"];
    let western =
        ["name\nJosé\n", "name\nMüller\nZoë\n", "it’s “fine” – €5\n", "n,t\ncafé crème,1\n", "£12\n"];
    for text in japanese {
        assert_eq!(
            layout("a", encoded(text, encoding_rs::SHIFT_JIS)).storage.encoding,
            Encoding::Cp932,
            "{text}"
        );
    }
    for text in ["名前\n佐藤\n", "県,人口\n東京,1\n", "a\nりんご\n"] {
        assert_eq!(
            layout("a", encoded(text, encoding_rs::EUC_JP)).storage.encoding,
            Encoding::EucJp,
            "{text}"
        );
    }
    for text in western {
        let found = layout("a", encoded(text, encoding_rs::WINDOWS_1252)).storage.encoding;
        assert_eq!(found, Encoding::Windows1252, "{text}");
    }
}

#[test]
fn another_code_page_is_never_taken_for_sure() {
    let foreign = [
        ("이름,도시\n김민수,서울\n박지영,부산\n", encoding_rs::EUC_KR),
        ("姓名,城市\n张伟,北京\n王芳,上海\n", encoding_rs::GBK),
        ("имя,город\nИван,Москва\nОльга,Казань\n", encoding_rs::WINDOWS_1251),
    ];
    for (text, codec) in foreign {
        let found = detected("a.csv", encoded(text, codec), Overrides::default());
        assert!(!found.is_ok_and(|layout| layout.storage.certainty == Certainty::Sure), "{text}");
    }
}

#[test]
fn a_stray_byte_leaves_a_file_in_utf8_but_doubtful() {
    let storage = layout("a.csv", [ORDERS.as_bytes(), b"Zo\xEB,1\n"].concat()).storage;
    assert_eq!((storage.encoding, storage.certainty), (Encoding::Utf8, Certainty::Doubtful));
}

#[test]
fn a_head_that_ends_inside_a_character_keeps_its_encoding() {
    for padding in ["", "x", "xx"] {
        let text = format!("{padding}{}", "あいうえお\n".repeat(8000));
        assert_eq!(layout("a", &text).storage.certainty, Certainty::Sure);
        assert_eq!(layout("a", encoded(&text, encoding_rs::SHIFT_JIS)).storage.encoding, Encoding::Cp932);
    }
}

#[test]
fn only_lone_returns_end_lines() {
    assert!(layout("a.csv", "a,b\r\"x\ny\",1\r").storage.is_cr_only);
    assert!(!layout("a.log", "10%\r50%\r100%\ndone\n").storage.is_cr_only);
    assert!(!layout("a.csv", "a,b\r\n").storage.is_cr_only);
}

#[test]
fn what_is_no_text_is_refused_with_the_way_out() {
    let refusal =
        |name: &str, bytes: &[u8]| detected(name, bytes, Overrides::default()).unwrap_err().message.en;
    assert!(refusal("a.csv", b"PK\x03\x04....xl/workbook.xml").contains("Save As"));
    assert!(refusal("a.xls", b"\xD0\xCF\x11\xE0\xA1\xB1").contains("Excel"));
    assert!(refusal("a.csv", b"\x7FELF\x02\x01\0\0\0\n").contains("binary"));
    assert!(refusal("a.gz", &gzipped(ORDERS.as_bytes())[..20]).contains("cannot be read"));
}

#[test]
fn an_encoding_that_does_not_fit_is_refused() {
    let overrides = Overrides { encoding: Some(Encoding::Utf8), ..Overrides::default() };
    let refusal = detected("a.csv", encoded(ORDERS, encoding_rs::SHIFT_JIS), overrides).unwrap_err();
    assert!(refusal.message.en.contains("cannot be read as UTF-8"));
}

#[test]
fn tables_are_found_in_json_and_markdown() {
    let documents = [
        ("[\n {\"k\": \"a|b\", \"n\": 1},\n {\"k\": \"c\", \"n\": null}\n]", Document::Json),
        ("{\"k\":\"a|b\",\"n\":1}\n{\"k\":\"c\"}\n", Document::Json),
        ("# Stock\n\n| k | n |\n|---|--:|\n| a\\|b | 1 |\n| c | |\n", Document::Markdown),
    ];
    for (text, document) in documents {
        let found = layout("a", text);
        assert_eq!(found.storage.document, Some(document));
        assert_eq!(found.sample, [["a|b", "1"], ["c", ""]]);
    }
    assert_eq!(layout("a", "[INFO] up\n[WARN] slow\n").storage.document, None);
}
