use super::Trial;
use crate::{
    debugger::Setup,
    render::text::Medium,
    screen::{Event, Key},
    testing::setup,
};

const SMALL: (u16, u16) = (80, 24);

#[test]
fn each_key_is_its_command() {
    let mut trial = Trial::sample("sum", SMALL);
    for (keys, step) in [
        ("→l ", 3),
        ("←h", 1),
        ("n", 2),
        ("N", 1),
        ("G", 17),
        ("g8c", 4),
        ("cc", 12),
        ("C", 8),
        ("8→F", 4),
        ("f", 17),
        ("\t\t↓\n", 15),
        ("gc→→→→wc", 17),
    ] {
        assert_eq!(trial.press(keys).step(), step, "{keys}");
    }
    assert!(trial.press("q").has_left());
}

#[test]
fn the_prompt_completes_and_recalls() {
    let mut trial = Trial::sample("sum", SMALL);
    assert!(trial.press(":bre\t").screen().contains("break  breakpoints"));
    assert_eq!(trial.press(" r\twhile-f\t\n:con\t\n").step(), 16);
    assert_eq!(trial.press("g:↑\n").step(), 16);
}

#[test]
fn a_mistyped_command_changes_nothing() {
    let mut trial = Trial::sample("sum", SMALL);
    assert!(trial.press("8→:stpe\n").screen().contains("error: there is no command `stpe`; did you mean `step`?"));
    assert_eq!((trial.step(), trial.app.debugger().breakpoints.len()), (1, 1));
}

#[test]
fn the_mouse_sets_breakpoints_and_travels() {
    let mut trial = Trial::sample("sum", SMALL);
    assert_eq!(trial.click(78, 22).step(), 17);
    assert_eq!(trial.click(1, 22).step(), 0);
    // Row 7 holds line 6, `y := y + x`.
    assert_eq!(trial.click(3, 7).press("c").step(), 6);
    assert_eq!(trial.click(20, 20).step(), 7);
}

#[test]
fn input_is_asked_for_once() {
    let mut trial = Trial::sample("average", SMALL);
    assert!(trial.press("Gtwo\n").screen().contains("`two` is not an integer"));
    assert!(trial.press("⎋G2\n4 8\n").screen().contains("terminated"));
    assert!(trial.press("gG").screen().contains("│ 6 "));
}

#[test]
fn any_key_stops_a_long_move() {
    let endless = Setup { max_steps: u64::MAX, ..setup("while true do x := x + 1", Default::default()) };
    let mut trial = Trial::of(endless, Medium::FILE, SMALL);
    trial.console.pending.push_back(Event::Key(Key::Char('x')));
    assert!(trial.press("G").screen().contains("interrupted"));
    assert!(trial.step() > 0);
}

#[test]
fn the_tree_folds() {
    let mut trial = Trial::sample("sum", (100, 40));
    assert!(trial.press("MG\t\t\t\t").screen().contains("(whilefin) {"));
    trial.send(Event::Key(Key::Home));
    assert!(!trial.press("↓↓\n").screen().contains("(whilefin) {"));
    assert!(trial.screen().contains("▸ (Seq)"));
}

#[test]
fn play_stops_at_a_breakpoint() {
    let mut trial = Trial::sample("sum", SMALL);
    trial.press("8+++++p");
    while trial.app.patience(Default::default()).is_some() {
        trial.app.proceed(&mut trial.console);
    }
    assert_eq!(trial.step(), 4);
}

#[test]
fn leaving_asks_once_if_work_would_be_lost_and_ctrl_c_pauses_play() {
    let interrupt = Event::Key(Key::Control('c'));
    let mut trial = Trial::sample("sum", SMALL);
    trial.press("p").send(interrupt.clone());
    assert!(trial.app.patience(Default::default()).is_none() && !trial.has_left());
    assert!(trial.press("→→:set x := 9\nmq").screen().contains("your edits would be lost"));
    assert!(!trial.press("n").has_left());
    trial.send(interrupt);
    assert!(!trial.has_left() && trial.press("q").has_left());

    trial.app.note_saved();
    assert!(trial.press("M").press(":set x := 8\nq").screen().contains("would be lost"));
    trial.press("n").app.note_saved();
    assert!(trial.press("q").has_left());
}

#[test]
fn the_prompt_keeps_a_draft_and_takes_pasted_lines_as_commands() {
    let mut trial = Trial::sample("sum", SMALL);
    assert_eq!(trial.press(":step\n:goto 1↑↓2\n").step(), 12);
    trial.send(Event::Paste("goto 3\r\nstep 2\n\nbreak rule 9".to_owned()));
    assert_eq!((trial.step(), trial.app.debugger().breakpoints.len()), (5, 1));
    trial.send(Event::Paste("step\nstpe\n".to_owned()));
    assert!(trial.step() == 5 && trial.screen().contains("no command `stpe`"));
}

#[test]
fn a_search_selects_the_next_row_that_has_the_text() {
    assert!(Trial::sample("sum", SMALL).press("/(-1)\nb").screen().contains("breakpoint 1: line 7"));
    let mut trial = Trial::new("x := 300; while x do x := x - 1", SMALL);
    // After step 2, each turn takes two steps.
    assert_eq!(trial.press("\t\t\t\t/x ↦ 100\n\n").step(), 402);
    assert!(trial.press("/nowhere\n").screen().contains("`nowhere` was not found"));
}

#[test]
fn the_quiz_shows_nothing_of_the_future() {
    let mut trial = Trial::new("x := 6 * 7; y := 1", (100, 40));
    let screen = trial.press("Q5\n3\n").screen();
    assert!(screen.contains("Quiz · 2 of 2 right") && screen.contains("new value of x?"), "{screen}");
    assert!(!screen.contains("42") && !screen.contains("of 3"), "{screen}");
    assert_eq!(trial.press("42\n⎋G").step(), 2);
    assert!(trial.press("Q").screen().contains("step 2 of 3"));
}
