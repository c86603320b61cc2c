//! Numbers and dates in cells.

use crate::table::layout::date::{self, Form, Order};
use crate::table::layout::number::{self, Mark};
use proptest::prelude::*;

fn value(cell: &str, decimal_comma: bool) -> Option<f64> {
    number::parse(cell, decimal_comma).map(|number| number.value)
}

#[test]
fn numbers_are_read_as_people_write_them() {
    for cell in
        ["1234", "1,234", "¥1,234", "\\1,234", "1,234円", "１２３４", " +1234 ", "$ 1,234.00", "1.234E+03"]
    {
        assert_eq!(value(cell, false), Some(1234.0), "{cell}");
    }
    for cell in ["-5", "▲5", "△ 5", "−5", "－５", "(5)", "-$5", "¥-5", "-5%"] {
        assert_eq!(value(cell, false), Some(-5.0), "{cell}");
    }
    for cell in ["1234,5", "1.234,5", "1 234,5", "1\u{A0}234,50 €"] {
        assert_eq!(value(cell, true), Some(1234.5), "{cell}");
    }
}

#[test]
fn what_only_awk_takes_for_a_number_is_text() {
    for cell in [
        "nancy", "inf", "0x1A", "12abc", "1,23", "1,2345", "0,123", "1.2.3", ".", "e5", "1e999", "--5", "()",
        "03-1234",
    ] {
        assert_eq!(value(cell, false), None, "{cell}");
    }
}

#[test]
fn a_cell_may_show_its_decimal_mark() {
    let marks =
        ["12", "1.5", "1,5", "1,234", "1.234", "¥1,234", "1.234,5", "0,125"].map(number::decimal_mark);
    let [point, comma, either] = [Mark::Point, Mark::Comma, Mark::Either].map(Some);
    assert_eq!(marks, [None, point, comma, either, either, point, comma, comma]);
}

#[test]
fn a_day_is_the_same_however_it_is_written() {
    let forms = "2024/1/9|2024-01-09|20240109|2024年1月9日|令和6年1月9日|R6.1.9|R06/01/09|9 Jan 2024|Jan 9, 2024|\
        9th January 2024|09-Jan-2024|２０２４／１／９|2024年1月9日(火)|2024.1.9|2024-01-09T10:00:00Z|\
        [09/Jan/2024:10:00:00|2024/1/9 3:04 PM";
    for cell in forms.split('|') {
        let day = date::parse(cell).map(|moment| [moment.year, moment.month, moment.day]);
        assert_eq!(day, Some([Some(2024), Some(1), Some(9)]), "{cell}");
    }
    assert_eq!(date::parse("平成元年1月8日").unwrap().year, Some(1989));
}

#[test]
fn codes_and_versions_are_no_dates() {
    for cell in [
        "03-1234-5678",
        "100-0001",
        "1.2.3",
        "20241301",
        "2024-13-01",
        "192.0.2.1",
        "R2",
        "H2O",
        "May",
        "1:2:3:4",
    ] {
        assert!(
            date::parse(cell).is_none_or(|moment| !moment.is_date() && !moment.is_time_of_day()),
            "{cell}"
        );
    }
}

#[test]
fn times_of_day_are_on_the_24_hour_clock() {
    for cell in ["15:04", "15:04:00.123", "3:04 pm", "午後3時4分", "15:04:00+09:00"] {
        let moment = date::parse(cell).unwrap();
        assert_eq!(
            (moment.is_time_of_day(), moment.hour, moment.minute),
            (true, Some(15), Some(4)),
            "{cell}"
        );
    }
    assert_eq!(date::parse("12:30 AM").unwrap().hour, Some(0));
}

#[test]
fn a_date_tells_its_form_and_order() {
    let forms = ["2024-01-09", "2024-1-9", "R6.1.9"].map(|cell| date::parse(cell).unwrap().form);
    assert_eq!(forms, [Form::Iso, Form::YearFirst, Form::Other]);
    let orders = ["13/1/2024", "1/13/2024", "1/2/2024"].map(|cell| date::parse(cell).unwrap().order);
    assert_eq!(orders, [Order::DayFirst, Order::MonthFirst, Order::Either].map(Some));
}

proptest! {
    #[test]
    fn no_cell_panics_and_a_plain_number_is_a_number(cell in "([0-9]{1,4}|[-/.,: ()eRT年月日時円▲]|午後|令和|Jan){0,9}") {
        date::parse(&cell);
        let parsed = value(&cell, false);
        if number::plain_digits(cell.as_bytes()).is_some() {
            prop_assert_eq!(parsed, cell.parse().ok());
        }
    }
}
