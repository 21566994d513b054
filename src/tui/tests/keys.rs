use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::{Trial, key};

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
    assert!(trial.press("q").app.is_done);
}

#[test]
fn a_release_is_no_press() {
    let mut trial = Trial::sample("sum", SMALL);
    for kind in [KeyEventKind::Press, KeyEventKind::Release] {
        trial.send(Event::Key(KeyEvent::new_with_kind(KeyCode::Right, KeyModifiers::NONE, kind)));
    }
    assert_eq!(trial.step(), 1);
}

#[test]
fn characters_typed_with_altgr_arrive() {
    let mut trial = Trial::sample("sum", SMALL);
    trial.press(":print ");
    for c in "[7]".chars() {
        trial.send(Event::Key(KeyEvent::new(KeyCode::Char(c), KeyModifiers::CONTROL | KeyModifiers::ALT)));
    }
    assert!(trial.press("\n").screen().contains("[7] = [7]"));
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
    assert_eq!((trial.step(), trial.app.debugger.breakpoints.len()), (1, 1));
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
    let mut trial = Trial::sample("grow", SMALL);
    trial.app.debugger.setup.max_steps = u64::MAX;
    trial.console.pending.push_back(key(KeyCode::Char('x')));
    assert!(trial.press("G").screen().contains("interrupted"));
    assert!(trial.step() > 0);
}

#[test]
fn the_tree_folds() {
    let mut trial = Trial::sample("sum", (100, 40));
    assert!(trial.press("MG\t\t\t\t").screen().contains("(whilefin) {"));
    trial.send(key(KeyCode::Home));
    assert!(!trial.press("↓↓\n").screen().contains("(whilefin) {"));
    assert!(trial.screen().contains("▸ (Seq)"));
}

#[test]
fn play_stops_at_a_breakpoint() {
    let mut trial = Trial::sample("sum", SMALL);
    trial.press("8+++++p");
    while trial.app.playing.is_some() {
        trial.app.proceed(&mut trial.console);
    }
    assert_eq!(trial.step(), 4);
}

#[test]
fn the_screen_asks_before_it_replaces_the_users_text() {
    let folder = tempfile::tempdir().unwrap();
    let (file, mut trial) = (folder.path().join("t.md"), Trial::sample("sum", (200, 24)));
    let (export, read) =
        (format!(":export {}\n", file.display()), |name| std::fs::read_to_string(folder.path().join(name)));
    assert!(trial.press(&export).press(&export).screen().contains("exported all 17 steps"));
    let answered = read("t.md").unwrap() + "So y is 7.\n";
    std::fs::write(&file, &answered).unwrap();
    assert!(trial.press(&export).screen().contains("Replace it"));
    trial.press("n");
    assert_eq!((read("t.md").unwrap(), trial.step()), (answered.clone(), 0));
    assert!(trial.press(&export).press("y").screen().contains("t.old.md"));
    assert!(read("t.old.md").unwrap() == answered && !read("t.md").unwrap().contains("So y"));
}

#[test]
fn leaving_asks_once_if_work_would_be_lost_and_ctrl_c_pauses_play() {
    let interrupt = Event::Key(KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL));
    let mut trial = Trial::sample("sum", SMALL);
    trial.press("p").send(interrupt.clone());
    assert!(trial.app.playing.is_none() && !trial.app.is_done);
    assert!(trial.press("→→:set x := 9\nmq").screen().contains("your edits would be lost"));
    assert!(!trial.press("n").app.is_done);
    trial.send(interrupt);
    assert!(!trial.app.is_done && trial.press("q").app.is_done);

    let folder = tempfile::tempdir().unwrap();
    let save = format!(":set x := 9\n:save {}\nq", folder.path().join("run").display());
    assert!(Trial::sample("sum", SMALL).press(&save).app.is_done);
}

#[test]
fn the_prompt_keeps_a_draft_and_takes_pasted_lines_as_commands() {
    let mut trial = Trial::sample("sum", SMALL);
    assert_eq!(trial.press(":step\n:goto 1↑↓2\n").step(), 12);
    trial.send(Event::Paste("goto 3\r\nstep 2\n\nbreak rule 9".to_owned()));
    assert_eq!((trial.step(), trial.app.debugger.breakpoints.len()), (5, 1));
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
