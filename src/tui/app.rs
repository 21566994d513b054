//! The debugger with all that the screen keeps beside it, and the carrying out of commands.

use std::{
    collections::{BTreeMap, VecDeque},
    io,
    path::PathBuf,
    time::{Duration, Instant},
};

use ratatui::{buffer::Buffer, layout::Rect};

use super::{
    editing::Watched,
    nearby::NearbySteps,
    panes::{PaneId, Target},
    prompt::{Prompt, Purpose},
    scroll::{Scroll, inside},
    terminal::Console,
    theme::{Look, Theme},
    waiting::Waiting,
};
use crate::{
    debugger::{DebugCommand, Debugger, Edit, History, Move, Reply, Request},
    files::{
        self, Consent, Written,
        samples::{SAMPLES, Sample},
    },
    render::text::{
        Medium,
        diagnostic::one_line,
        grouped,
        reply::{answer_text, breakpoint_lines, false_annotation, manual, stop_text},
    },
    semantics::{Outcome, Verdict},
    syntax::Diagnostic,
};

const PANE_KEYS: &str = "\
Tab moves between panes; ↑ ↓ j k, PgUp, PgDn and the wheel move in one.
z zooms a pane, / searches it, and o opens a row that ends in …
: takes a command; there Tab completes and ↑ recalls. ! shows the warnings.
Click the timeline or the trace to go there, or the margin for a breakpoint.";

/// Milliseconds between the steps of `play`.
const PACES: [u64; 8] = [3000, 1500, 700, 350, 150, 60, 20, 5];

pub enum Overlay {
    Rules,
    Text { title: &'static str, text: String, scroll: Scroll },
}

pub struct App {
    pub debugger: Debugger,
    pub near: NearbySteps,
    pub history: Option<History>,
    pub file: Option<Watched>,
    /// The file that was made to edit a program that had none.
    pub copy: Option<PathBuf>,
    /// The error in a text that was reloaded.
    pub broken: Option<String>,
    /// Commands that are still to be carried out.
    pub queue: VecDeque<DebugCommand>,
    /// When the next step of `play` is due.
    pub playing: Option<Instant>,
    pace: usize,
    pub is_done: bool,
    /// A request that waits for a yes or a no.
    pub question: Option<Request>,
    /// The program was pasted, and is in no file yet.
    pub is_pasted: bool,
    /// The edits that are in a file or on the command line.
    pub kept_edits: Vec<Edit>,
    /// The queue holds the commands of the command line.
    pub is_starting: bool,

    pub theme: Theme,
    pub focus: PaneId,
    pub is_zoomed: bool,
    pub is_roomy: bool,
    pub overlay: Option<Overlay>,
    pub scrolls: BTreeMap<PaneId, Scroll>,
    /// The variable that the user has picked. Its row changes as others are set and calls come and go.
    pub chosen_variable: Option<Target>,
    /// The rows that the Rule pane has needed under this semantics. It does not shrink, so the screen keeps still.
    pub rule_rows: u16,
    pub placed: Vec<(PaneId, Rect)>,
    pub prompt: Option<Prompt>,
    pub typed_commands: Vec<String>,
    pub last_search: String,
    pub message: Option<(String, Look)>,
    /// What to watch for in a sample. It stands until the first key.
    pub hint: Option<String>,
    pub last_screen: Buffer,
}

impl App {
    pub fn new(debugger: Debugger, path: Option<PathBuf>, theme: Theme, console: &mut dyn Console) -> App {
        let mut app = App {
            kept_edits: debugger.all_edits().cloned().collect(),
            is_pasted: false,
            is_starting: false,
            debugger,
            near: NearbySteps::default(),
            history: None,
            file: path.map(Watched::new),
            copy: None,
            broken: None,
            queue: VecDeque::new(),
            playing: None,
            pace: 2,
            is_done: false,
            question: None,
            theme,
            focus: PaneId::Source,
            is_zoomed: false,
            is_roomy: false,
            overlay: None,
            scrolls: BTreeMap::new(),
            chosen_variable: None,
            rule_rows: 0,
            placed: Vec::new(),
            prompt: None,
            typed_commands: Vec::new(),
            last_search: String::new(),
            message: None,
            hint: None,
            last_screen: Buffer::default(),
        };
        app.refresh(console);
        app.hint = SAMPLES.iter().find(|sample| sample.text == app.debugger.setup.source.text()).map(Sample::hint);
        app.show_first_warning();
        app
    }

    /// The pane that the keys go to.
    pub fn focused(&self) -> PaneId {
        if matches!(self.overlay, Some(Overlay::Rules)) { PaneId::RuleList } else { self.focus }
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.message = Some((text.into(), Look::Strong));
    }

    pub fn complain(&mut self, error: &Diagnostic) {
        self.playing = None;
        self.message = Some((format!("error: {}", one_line(error, &self.debugger.setup.source)), Look::Bad));
    }

    pub fn open(&mut self, title: &'static str, text: String) {
        self.overlay = Some(Overlay::Text { title, text, scroll: Scroll::default() });
    }

    /// Text for a pane as wide as the screen.
    pub fn medium(&self) -> Medium {
        Medium {
            color: false,
            width: usize::from(self.last_screen.area.width).saturating_sub(4).max(40),
            ..self.theme.0
        }
    }

    pub fn show_first_warning(&mut self) {
        let warnings = &self.debugger.timeline.exe.program().warnings;
        if let Some(first) = warnings.first() {
            let more = if warnings.len() > 1 { format!("all {}", warnings.len()) } else { "more".to_owned() };
            let brief = Diagnostic { help: None, ..first.clone() };
            self.message = Some((
                format!("warning: {} (! shows {more})", one_line(&brief, &self.debugger.setup.source)),
                Look::Changed,
            ));
        }
    }

    /// To be called when the run has become another.
    pub fn forget_run(&mut self) {
        (self.near, self.rule_rows) = (NearbySteps::default(), 0);
        self.history.iter_mut().for_each(|history| history.samples.clear());
    }

    /// To be called after the cursor has moved.
    pub fn refresh(&mut self, console: &mut dyn Console) {
        let mut waiting = Waiting::new(console, &self.last_screen, self.theme);
        self.near.refresh(&mut self.debugger, &mut waiting);
        if self.history.as_mut().is_some_and(|history| self.debugger.update(history, &mut waiting).is_err()) {
            self.history = None;
        }
        self.scrolls
            .iter_mut()
            .filter(|(id, _)| **id != PaneId::RuleList)
            .for_each(|(_, scroll)| scroll.is_loose = false);
    }

    pub fn draw(&mut self, console: &mut dyn Console) -> io::Result<()> {
        // The rows of the trace may have to be worked out first, and that needs to know how many there are.
        let size = console.size()?;
        self.place_panes(size);
        if let Some(&(id, area)) = self.placed.iter().find(|(id, _)| *id == PaneId::Trace) {
            let mut scroll = self.scrolls.get(&id).copied().unwrap_or_default();
            let rows =
                id.build(self.scene(area)).map_or(0..0, |pane| scroll.settle(&*pane, inside(area).height.into()));
            self.near.cover(
                rows.start as u64..rows.end as u64,
                &mut self.debugger,
                &mut Waiting::new(console, &self.last_screen, self.theme),
            );
        }
        console.draw(&mut |screen| {
            if screen.area != size {
                self.place_panes(screen.area);
            }
            let cursor = self.paint(screen);
            self.last_screen = screen.clone();
            cursor
        })
    }

    pub fn execute(&mut self, command: &DebugCommand, console: &mut dyn Console) {
        self.hint = None;
        let result = self.debugger.execute(command, &mut Waiting::new(console, &self.last_screen, self.theme));
        let reply = match result {
            Ok(reply) => reply,
            Err(error) => return self.complain(&error),
        };
        let changes_run =
            matches!(command, DebugCommand::Set { .. } | DebugCommand::Input(_) | DebugCommand::Semantics(_));
        if changes_run {
            self.forget_run();
        }
        if changes_run || matches!(command, DebugCommand::Move(_)) {
            self.refresh(console);
        }
        match reply {
            Reply::Moved => self.tell_of_stop(),
            Reply::Interrupted => {
                self.playing = None;
                self.queue.clear();
                self.say(format!("interrupted; this is step {}", grouped(self.debugger.here.step)));
            }
            Reply::NeedsInput(rest) => {
                self.say("the program reads: type one integer or more. Esc cancels, Ctrl-D ends input");
                self.prompt = Some(Prompt::new(Purpose::Input(rest)));
            }
            Reply::Notice(notice) => self.say(notice),
            Reply::Value(text, answer, remark) => {
                let remark = remark.map(|remark| format!("; {remark}")).unwrap_or_default();
                self.say(answer_text(&text, &answer, &self.debugger.here.state, 2 * self.medium().width) + &remark);
            }
            Reply::Breakpoints => self.open("Breakpoints", breakpoint_lines(&self.debugger).join("\n")),
            Reply::History(history) => {
                self.history = Some(history);
                self.is_zoomed = false;
            }
            Reply::Request(request) => self.grant(request, Consent::NotAskedYet, console),
        }
    }

    fn tell_of_stop(&mut self) {
        let look = match self.debugger.outcome() {
            Some(Outcome::Terminated) => Look::Good,
            Some(_) => Look::Bad,
            None => Look::Strong,
        };
        let broken = self
            .near
            .passes
            .iter()
            .flatten()
            .find(|pass| pass.verdict == Verdict::False && pass.step == self.debugger.here.step);
        let broken = broken.map(|pass| (false_annotation(pass, &self.debugger), Look::Changed));
        self.message = broken.or(stop_text(&self.debugger).map(|text| (text, look)));
        // A cycle can be played for as long as anyone likes.
        let goes_on = matches!(self.near.next, Some(Ok(_)));
        self.playing.take_if(|_| !goes_on || self.debugger.stopped_by.is_some());
    }

    pub fn grant(&mut self, request: Request, consent: Consent, console: &mut dyn Console) {
        let written = match &request {
            Request::Save(name) => files::save(&self.debugger, name, consent),
            Request::Export(name) => files::export(
                &mut self.debugger,
                name,
                self.theme.0.ascii,
                consent,
                &mut Waiting::new(console, &self.last_screen, self.theme),
            ),
            Request::Edit => return self.edit(console),
            Request::Reload => return self.reload(console),
            Request::Play if !matches!(self.near.next, Some(Ok(_))) => {
                return self.say("there is no step left to play; g goes to the start");
            }
            Request::Play => return self.playing = self.playing.is_none().then(Instant::now),
            Request::Mouse => {
                return self.say(match console.toggle_mouse() {
                    true => "the mouse works the debugger again",
                    false => "the mouse is released, so text can be selected and copied; v takes it back",
                });
            }
            Request::Help => return self.open("Help", format!("{PANE_KEYS}\n\n{}", manual(self.medium()))),
            Request::Quit => match self.unsaved().filter(|_| consent == Consent::NotAskedYet) {
                Some(work) => {
                    return self
                        .ask(request, &format!("{work} would be lost; `:save FILE` keeps the run. Leave? y or q yes"));
                }
                None => return self.is_done = true,
            },
        };
        match written {
            Ok(Written::Done(notice)) => {
                if matches!(request, Request::Save(_)) {
                    (self.is_pasted, self.kept_edits) = (false, self.debugger.timeline.edits().to_vec());
                }
                self.say(notice)
            }
            Ok(Written::NeedsConsent(question)) => self.ask(request, &format!("{question} y yes")),
            Err(error) => self.complain(&error),
        }
    }

    fn ask(&mut self, request: Request, question: &str) {
        (self.question, self.playing) = (Some(request), None);
        self.message = Some((format!("{question}, any other key no"), Look::Changed));
    }

    /// What the user has typed or pasted that no file holds.
    fn unsaved(&self) -> Option<&'static str> {
        let has_edits = self.debugger.all_edits().any(|edit| !self.kept_edits.contains(edit));
        (self.is_pasted && self.file.is_none()).then_some("the pasted program").or(has_edits.then_some("your edits"))
    }

    pub fn change_pace(&mut self, change: isize) {
        self.pace = self.pace.saturating_add_signed(change).min(PACES.len() - 1);
        self.playing = self.playing.map(|due| due.min(Instant::now() + Duration::from_millis(PACES[self.pace])));
        self.say(format!("play takes a step every {} ms", PACES[self.pace]));
    }

    /// Does the next thing that needs no key, and says whether there was one.
    pub fn proceed(&mut self, console: &mut dyn Console) -> bool {
        if self.question.is_some() || self.prompt.as_ref().is_some_and(Prompt::asks_for_input) {
            return false;
        } else if let Some(command) = self.queue.pop_front() {
            self.execute(&command, console);
            if self.is_starting {
                (self.kept_edits, self.is_starting) =
                    (self.debugger.all_edits().cloned().collect(), !self.queue.is_empty());
            }
            if matches!(self.message, Some((_, Look::Bad))) && self.debugger.outcome().is_none() {
                self.queue.clear();
            }
        } else if self.playing.is_some_and(|due| due <= Instant::now()) {
            self.playing = Some(Instant::now() + Duration::from_millis(PACES[self.pace]));
            self.execute(&DebugCommand::Move(Move::Beat), console);
        } else if self.file.as_mut().is_some_and(Watched::has_changed) {
            self.reload(console);
        } else {
            return false;
        }
        true
    }

    /// How long there is nothing to do but wait for a key.
    pub fn patience(&self) -> Duration {
        let usual = Duration::from_millis(if self.file.is_some() { 200 } else { 60_000 });
        let due = self.playing.filter(|_| self.prompt.as_ref().is_none_or(|prompt| !prompt.asks_for_input()));
        due.map_or(usual, |due| due.saturating_duration_since(Instant::now()).min(usual))
    }
}
