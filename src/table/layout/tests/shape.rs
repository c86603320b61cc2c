//! Separators, titles, headers and the kinds of columns.

use super::{detected, layout};
use crate::table::layout::{Kind, Separator};
use crate::table::plan::Overrides;

#[test]
fn the_separator_is_found_whatever_the_name_says() {
    let tables = [
        ("a\tb\n1\t2\n", "\t"),
        ("a;b\nx;1,5\ny;2,5\n", ";"),
        ("x;1,5\ny;2,5\n", ";"),
        ("a|b\n1|2\n", "|"),
        ("a b\n1 2\n", " "),
        ("name,note\n\"a;b;c\",x\n\"d;e;f\",y\n", ","),
        ("name\tplace\nFox, Eli\tOslo\nRao, Di\tPune\n", "\t"),
        ("name,tags\nx,a|b|c\ny,d|e|f\n", ","),
        ("a, b\nx, 1\ny, 2\n", ","),
        ("Ada Park,Oslo\nBen Ito,New York\n", ","),
        ("sep=;\na;b,c\n1;2,3\n", ";"),
        ("tea 1,200\npot 12,000\n", " "),
        ("緑茶　450\n急須　5200\n", "　"),
        ("root:x:0:0:root:/root:/bin/sh\nann:x:1000:1000:Ann,,,:/home/ann:/bin/sh\n", ":"),
    ];
    for (text, separator) in tables {
        for name in ["a.csv", "a.tsv", "a.txt", ""] {
            assert_eq!(layout(name, text).separator.text(), separator, "{name}: {text}");
        }
    }
}

#[test]
fn punctuation_in_text_is_no_separator() {
    let texts = [
        "Well, it rained all day.\nThen, at last, the sun came out.\n",
        "2024-01-09 10:00:00,123 INFO up\n2024-01-09 10:00:01,456 WARN slow\n",
        "fn main() {\n\tlet a = 1;\n\tlet b = 2;\n\tprint(a, b);\n}\n",
        "10.0.0.1 - - \"GET / HTTP/1.1\" 200 5 \"Mozilla/5.0 (X11; Linux) (KHTML, like Gecko)\"\n\
         10.0.0.2 - - \"GET /a HTTP/1.1\" 404 9 \"Mozilla/5.0 (X11; Linux) (KHTML, like Gecko)\"\n",
        "10:00:01:500 up\n10:00:02:250 down\n",
        "1,200\n35\n12,000\n",
        "Hello, world\n",
        "one\ntwo, three\nfour\n",
    ];
    for text in texts {
        assert_eq!(layout("a.txt", text).separator, Separator::Blanks, "{text}");
    }
}

#[test]
fn a_csv_of_one_column_keeps_its_spaces() {
    let found = layout("a.csv", "full name\nAda Park\nBen Ito\n");
    assert_eq!((found.columns.len(), found.has_header), (1, true));
}

#[test]
fn the_first_row_is_a_header_by_what_is_below_it() {
    let files = [
        ("a.csv", "name,city\nann,oslo\n", true),
        ("a.csv", "name,n\n", true),
        ("a.csv", "ann,1\nbob,2\n", false),
        ("a.csv", "1,2,3\n", false),
        ("a.csv", "2024-01-09,up\n2024-01-10,down\n", false),
        ("a.csv", "ann,NA,1\nbob,2,3\n", false),
        ("a.csv", "city,2023,2024\noslo,5,6\npune,7,8\n", true),
        ("a.csv", ",price\ntea,high\npot,low\n", true),
        ("a.txt", "name n\nann 1\nbob 2\n", true),
        ("a.txt", "name city\nann oslo\n", false),
        ("a.txt", "total 8\n-rw- 1 ann\n-rw- 2 bob\n", false),
        ("a.txt", "10:00 start now\n10:01 took 5\n10:02 took 7\n", false),
        ("", "name,n\nann,1\n", true),
    ];
    for (name, text, has_header) in files {
        let found = layout(name, text);
        assert_eq!((found.has_header, found.titles.len()), (has_header, 0), "{name}: {text}");
    }
}

#[test]
fn title_rows_are_not_data() {
    let titles = [
        "Stock\n",
        "\n\n",
        "Stock,,\n,,\n",
        "Stock,,(in yen)\n\n",
        "Printed:,2024-01-09\n\n",
        "# Exported: today\n# Source: shop\n",
        "# one, two, three, four\n",
        "\"Stock\nof tea\",,\n",
        "sep=,\n",
    ];
    for (title, name) in titles.iter().flat_map(|title| [(title, "a.csv"), (title, "")]) {
        let found = layout(name, format!("{title}item,kind,n\ntea,leaf,1\npot,ware,2\ncup,ware,3\n"));
        assert_eq!(found.lines_above(), title.lines().count() + 1, "{name}: {title}");
        assert_eq!((found.header_text.as_str(), found.sample.len()), ("item,kind,n", 3), "{name}: {title}");
    }
}

#[test]
fn a_sparse_first_row_of_data_is_no_title() {
    assert_eq!(layout("a.csv", "ann,,,\nbob,1,2,3\ncy,4,5,6\n").titles.len(), 0);
    assert_eq!(layout("a.csv", "item,,,n\ntea,a,b,1\npot,c,d,2\n").header_text, "item,,,n");
}

#[test]
fn names_are_unquoted_and_trimmed() {
    let found = layout("a.csv", " id ,\"a, \"\"b\"\"\",\"unit\r\nprice\",\r\n1,x,2,\r\n");
    let names: Vec<&str> = found.columns.iter().map(|column| column.name.as_str()).collect();
    assert_eq!((names, found.lines_above()), (vec!["id", "a, \"b\"", "unit\nprice"], 2));
}

#[test]
fn a_column_is_of_the_kind_of_most_of_its_cells() {
    let found = layout("a.csv", "a,b,c,d,e,f\n¥1,20240109,9:00,x,,5%\n-,R6.1.9,10:00,1,,6%\n2,,,y,NA,n/a\n");
    let kinds: Vec<Kind> = found.columns.iter().map(|column| column.kind).collect();
    assert_eq!(kinds, [Kind::Number, Kind::Date, Kind::Time, Kind::Text, Kind::Unknown, Kind::Number]);
}

#[test]
fn decimal_commas_need_evidence() {
    let files = [
        ("a;b\nx;1,5\ny;1.234\n", Some(true)),
        ("a;b\nx;1.5\ny;1,234\n", Some(false)),
        ("a;b\nx;1,234\n", None),
        ("a,b\nx,\"1,5\"\n", Some(true)),
        ("ids\tyen\n1,2\t1,234\n", None),
    ];
    for (text, decimal_comma) in files {
        assert_eq!(layout("a.csv", text).decimal_comma, decimal_comma, "{text}");
    }
}

#[test]
fn rows_longer_than_the_usual_head_are_seen() {
    let row = |cell: &str| vec![cell; 20_000].join(",") + "\n";
    let found = layout("a.csv", row("name") + &row("12345"));
    assert_eq!((found.has_header, found.columns.len()), (true, 20_000));
}

#[test]
fn what_the_user_says_overrules_what_is_found() {
    let overrides =
        Overrides { header: Some(false), separator: Separator::named("-"), ..Overrides::default() };
    assert_eq!(detected("a.csv", "a-b,c\n1-2,3\n", overrides).unwrap().sample, [["a", "b,c"], ["1", "2,3"]]);
}
