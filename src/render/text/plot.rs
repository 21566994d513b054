//! A variable's values over a run, drawn in characters.

use crate::{
    debugger::History,
    render::text::{Medium, grouped, width},
    state::Value,
};

/// What is plotted for a value: an integer itself, a truth value as 0 or 1, a list by its length.
fn height(value: &Value) -> Option<f64> {
    match value {
        Value::False => Some(0.0),
        Value::True => Some(1.0),
        Value::List(list) => Some(list.len() as f64),
        _ => Some(value.integer()?.to_f64().value().clamp(f64::MIN / 4.0, f64::MAX / 4.0)),
    }
}

/// `rows` rows of the plot, then its axis with a mark at the step `cursor`, then the first and the last step.
pub fn plot(history: &History, cursor: u64, rows: usize, medium: Medium) -> Vec<String> {
    let points: Vec<(u64, Option<(f64, &Value)>)> = history
        .samples
        .iter()
        .map(|(step, value)| (*step, value.as_ref().and_then(|value| Some((height(value)?, value)))))
        .collect();
    let values = || points.iter().filter_map(|&(_, point)| point);
    let (Some(low), Some(high)) =
        (values().min_by(|a, b| a.0.total_cmp(&b.0)), values().max_by(|a, b| a.0.total_cmp(&b.0)))
    else {
        return Vec::new();
    };
    let [top, bottom] = [high, low].map(|(_, value)| medium.fit(&value.brief(12), 20));
    let margin = width(&top).max(width(&bottom));
    let (columns, last) = (medium.width.saturating_sub(margin + 2).max(2), points.last().map_or(0, |&(step, _)| step));
    let row_of = |column: usize| {
        let step = u128::from(last) * column as u128 / (columns as u128 - 1);
        let (height, _) = points[points.partition_point(|&(at, _)| u128::from(at) <= step).checked_sub(1)?].1?;
        Some(((high.0 - height) / (high.0 - low.0).max(1.0) * (rows.max(1) - 1) as f64).round() as usize)
    };
    let marks: Vec<Option<usize>> = (0..columns).map(row_of).collect();
    let line = |row: usize| {
        let label = if row == 0 {
            top.as_str()
        } else if row + 1 == rows && high.0 > low.0 {
            bottom.as_str()
        } else {
            ""
        };
        let marks: String = marks.iter().map(|&mark| if mark == Some(row) { '•' } else { ' ' }).collect();
        format!("{}{label} │{}", " ".repeat(margin - width(label)), marks.trim_end())
    };
    let here = (u128::from(cursor.min(last)) * (columns as u128 - 1) / u128::from(last.max(1))) as usize;
    let axis = format!("{:margin$} └{}●{}", "", "─".repeat(here), "─".repeat(columns - 1 - here));
    let steps = format!("{:margin$}  0{:>room$}", "", format!("step {}", grouped(last)), room = columns - 1);
    (0..rows).map(line).chain([axis, steps]).map(|line| medium.text(&line).into_owned()).collect()
}
