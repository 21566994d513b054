use insta::assert_snapshot;
use proptest::{prelude::*, sample::select};

use super::Trial;
use crate::{
    debugger::{
        Setup,
        samples::{SAMPLES, Sample},
    },
    render::text::Medium,
    semantics::Semantics,
    testing::{extended, seeded},
};

const SMALL: (u16, u16) = (80, 24);

#[test]
fn the_reference_example_at_step_6() {
    assert_snapshot!("at_80_by_24", Trial::sample("sum", SMALL).press("↓↓b→→→→→→").screen());
    assert_snapshot!("at_160_by_50", Trial::sample("sum", (160, 50)).press("→→→→→→").screen());
    assert_snapshot!("in_a_tiny_window", Trial::sample("sum", (30, 7)).press("→→→→→→").screen());
}

#[test]
fn the_panes_of_other_semantics_and_of_the_extensions() {
    assert_snapshot!("small_step", Trial::sample("grouping", SMALL).press("m→→").screen());
    assert_snapshot!("big_step", Trial::sample("sum", SMALL).press("M:goto 8\n").screen());
    assert_snapshot!("calls", Trial::sample("recursion", SMALL).press(":goto 7\n").screen());
    assert_snapshot!("heap_and_output", Trial::sample("sieve", (100, 30)).press(":goto 40\n").screen());
    assert_snapshot!("stuck", Trial::sample("stuck", SMALL).press("G").screen());
    assert_snapshot!("rules", Trial::sample("sum", (80, 13)).press("8Gr").screen());
}

#[test]
fn the_highlight_is_exact_after_tabs_and_wide_and_combining_characters() {
    let mut trial = Trial::new("\t世界 := 1;\te\u{301} := 2; z := 3", SMALL);
    assert_eq!(trial.press("→→→").highlighted(), "e\u{301} := 2");
    assert_eq!(trial.press("→").highlighted(), "z := 3");
    assert_eq!(Trial::new("x := 1 + 2 / 0", SMALL).highlighted(), "2 / 0");
}

#[test]
fn the_current_command_is_kept_in_view_in_long_lines_and_past_row_65535() {
    assert_eq!(Trial::new(&("x := 1; ".repeat(300) + "y := 2"), SMALL).press("G←").highlighted(), "y := 2");
    let screen = Trial::new(&("\n".repeat(70_000) + "y := 2"), SMALL).screen();
    assert!(screen.contains("70001 ▶ y := 2"), "{screen}");
}

#[test]
fn the_output_shrinks_going_back_and_sends_no_control_sequence() {
    let mut trial = Trial::new("print \"one\u{1b}[2J\"; print 222 * 2", SMALL);
    let screen = trial.press("G").screen();
    assert!(screen.contains("│ one␛[2J") && screen.contains("│ 444") && !screen.contains('\u{1b}'), "{screen}");
    assert!(!trial.press("←").screen().contains("│ 444"));
}

#[test]
fn a_run_without_end_opens_at_once() {
    assert!(Trial::sample("grow", SMALL).screen().contains("step 0 of ≥ 1,000,000"));
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn no_keys_in_any_window_cause_a_panic_or_leave_ascii(
        text in prop_oneof![
            select(SAMPLES.iter().filter(|sample| !["grow", "countdown", "queens"].contains(&sample.name())).map(|sample| sample.text.replace('←', "")).collect::<Vec<_>>()),
            extended::program().prop_map(|text| text.replace("while", "if").replace(" do\n(", " then\n(")),
        ].prop_filter("it parses", |text| crate::testing::setup(text, Default::default()).parse().is_ok()),
        size in prop_oneof![(0..60u16, 0..18u16), (60..170u16, 12..50u16)],
        keys in prop::collection::vec(select(&["→", "→→→→→", "←", "n", "N", "f", "F", "c", "G", "g", "m", "M", "\t", "\t\t", "↑", "↓", "\n", "z", "o", "r", "⎋", "b", "w", "H", "3", "?", "!", ":display x\n", ":set x := 2\n", "1\n"][..]), 0..25),
        click in (0..170u16, 0..50u16),
    ) {
        let setup = Setup { max_steps: 2000, ..crate::testing::setup(&text, Semantics::Machine) };
        let mut trial = Trial::of(setup, Medium { ascii: true, ..Medium::FILE }, size);
        for keys in keys {
            let screen = trial.press(keys).screen();
            prop_assert!(screen.is_ascii(), "{}", screen);
        }
        trial.click(click.0, click.1);
    }
}

#[test]
fn displays_stay_in_sight_and_a_chosen_variable_stays_chosen() {
    let mut trial = Trial::new("if a then a := 0; b := 1; c := 2; a := 3; d := 4; e := 5; f := 6; g := 7", SMALL);
    let screen = trial.press(":display b + c\n:display c * 10\nGz⎋").screen();
    assert!(screen.contains("b + c = 3") && screen.contains("c * 10 = 20") && screen.contains("g ↦ 7"), "{screen}");
    // `a` is set later than `b`, and its row comes before.
    assert!(trial.press(":goto 7\n\t\t↑Gw").screen().contains("watch b"));
}

#[test]
fn every_core_rule_is_shown_whole_in_80_columns() {
    for semantics in Semantics::ALL {
        let mut trial = Trial::new("x := 1; while x do if x then x := 0 else skip; if x then skip else skip", SMALL);
        trial.press(&format!(":semantics {}\n", semantics.name()));
        let exe = trial.app.debugger().timeline.exe.clone();
        while let Ok(next) = trial.app.debugger().here.peek(&exe, &mut Default::default()) {
            let (screen, rule) = (trial.press("⎋").screen(), &exe.table[next.rule]);
            let condition = rule.condition.as_ref().map(|condition| condition.text(false)).unwrap_or_default();
            let pane = screen.split("╭ Rule").nth(1).unwrap().split('╰').next().unwrap().replace([' ', '│', '\n'], "");
            for part in rule.premises.iter().chain([&rule.conclusion, &condition]) {
                assert!(pane.contains(&part.replace(' ', "")), "{part}\n{screen}");
            }
            trial.press("→");
        }
    }
}

#[test]
fn the_targets_of_a_choice_are_shown_whole_in_80_columns() {
    let setup = crate::testing::setup_by_rules(Sample::named("choice").unwrap().text, "include choice");
    let screen = Trial::of(setup, Medium::FILE, SMALL).press("→").screen();
    assert!(screen.contains("⟨x := a + 1 par (b := x; x := b + 1), {x ↦ 0, a ↦ 0}⟩"), "{screen}");
    assert!(screen.contains("⟨(a := x; x := a + 1) par x := b + 1, {x ↦ 0, b ↦ 0}⟩"), "{screen}");
}

#[test]
fn the_quiz_fills_its_lines() {
    let screen = Trial::sample("sum", SMALL).press("Q3\n").screen();
    assert!(screen.contains("its conclusion `(x := e · C, ρ) → (C, ρ[x ↦"), "{screen}");
}
