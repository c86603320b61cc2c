//! What each stage does, in words.

use crate::message::{Message, message};
use crate::table::plan::{Condition, End, Repeats, Stage};

pub fn of(stage: &Stage) -> Message {
    match stage {
        Stage::Filter(_) => {
            message!("条件に合う行だけを残します。", "Keeps the rows that meet the condition.")
        }
        Stage::Context { .. } => message!(
            "一致した行と、その前後の行を残します。",
            "Keeps the matching rows and their neighbours."
        ),
        Stage::Between { .. } => message!(
            "始まりの行から終わりの行までを残します。",
            "Keeps the rows from one match to the other."
        ),
        Stage::Take { end: End::First, count, .. } => {
            message!("先頭の{count}件を残します。", "Keeps the first {count}.")
        }
        Stage::Take { count, .. } => message!("末尾の{count}件を残します。", "Keeps the last {count}."),
        Stage::Skip { end: End::First, count } => {
            message!("先頭の{count}件を除きます。", "Leaves out the first {count}.")
        }
        Stage::Skip { count, .. } => message!("末尾の{count}件を除きます。", "Leaves out the last {count}."),
        Stage::Distinct { keep: Repeats::First, .. } => {
            message!("重複する行は最初の1つだけを残します。", "Keeps the first of equal rows.")
        }
        Stage::Distinct { .. } => {
            message!("同じ行が何回現れるかで行を選びます。", "Picks rows by how often they occur.")
        }
        Stage::Select(_) | Stage::Drop(_) | Stage::Swap(..) | Stage::Rename { .. } | Stage::DropHeader => {
            message!(
                "出力する列です（$1 は1列目、$0 は行全体）。",
                "The columns to show: $1 is the first, $0 the whole row."
            )
        }
        Stage::Set { .. } => message!("値を書き換えます。", "Works out the new value."),
        Stage::Group { keys, .. } if keys.is_empty() => {
            message!("すべての行を集計します。", "Aggregates all the rows.")
        }
        Stage::Group { .. } => message!(
            "グループごとに集計し、現れた順に並べます。",
            "Aggregates each group, in order of first appearance."
        ),
        Stage::Sort(_) => {
            message!("並べ替えます。同じ値の行は元の順のままです。", "Sorts. Equal rows keep their order.")
        }
        Stage::Reverse => message!("行を逆順にします。", "Reverses the rows."),
        Stage::Shuffle => message!("乱数の順に並べ替えます。", "Sorts by a random number."),
        Stage::Join { .. } => message!(
            "もう一方の表から、キーが同じ行を探してつなぎます。",
            "Adds the other table's rows that have the same key."
        ),
        Stage::Beside(_) => {
            message!("もう一方のファイルの行を右に並べます。", "Puts the other file's rows to the right.")
        }
        Stage::Transpose => message!("行と列を入れ替えます。", "Turns rows into columns."),
        Stage::Pivot { .. } => message!("クロス集計表にします。", "Lays the figures out as a cross table."),
        Stage::Summary => message!("列ごとに要約します。", "Summarises each column."),
        Stage::ColumnNames => message!("見出しを1行に1つずつ並べます。", "Lists the header's cells."),
        Stage::Explode { .. } => {
            message!("1行に1つずつに分けます。", "Puts each piece on a line of its own.")
        }
        Stage::JoinLines(_) => message!("すべての行を1行につなぎます。", "Joins all the lines into one."),
        Stage::AddLine { .. } => message!("行を追加します。", "Adds a line."),
    }
}

/// Whether a person might expect the stages to have changed the file.
pub fn sounds_like_editing(stages: &[Stage]) -> bool {
    stages.iter().any(|stage| {
        matches!(
            stage,
            Stage::Set { .. }
                | Stage::Drop(_)
                | Stage::Rename { .. }
                | Stage::AddLine { .. }
                | Stage::Skip { .. }
                | Stage::Filter(Condition::Not(_))
                | Stage::Distinct { keep: Repeats::First, .. }
        )
    }) && !stages.iter().any(|stage| matches!(stage, Stage::Group { .. }))
}
