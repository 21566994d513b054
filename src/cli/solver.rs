//! An SMT solver as a child process: one for each query, with a time limit, and never left running.

use std::{
    io::{self, Read, Seek, Write},
    process::{Child, Command},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use super::arguments::SolverChoice;
use crate::{analysis::hoare::Solver, files::cause};

const HOW_TO_GET_ONE: &str = "install z3 (`apt install z3`, `brew install z3`) or cvc5 to have the conditions decided";

pub struct ChildSolver {
    /// Those that may still be found on `PATH`, and work.
    candidates: Vec<&'static str>,
    /// Why there is none.
    absence: String,
    /// Why those that were found cannot be run.
    faults: Vec<String>,
    timeout: Duration,
    interrupted: Arc<AtomicBool>,
}

enum Reply {
    Given(String),
    /// It was too slow, or the user would not wait.
    None(String),
    Crash(String),
}

/// Ends the solver, and whatever it has started, on every way out.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::KILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl ChildSolver {
    pub fn new(choice: Option<SolverChoice>, timeout: Duration, interrupted: Arc<AtomicBool>) -> ChildSolver {
        let (candidates, absence) = match choice {
            None => (vec!["z3", "cvc5"], "no solver was found on PATH"),
            Some(SolverChoice::Z3) => (vec!["z3"], "z3 was not found on PATH"),
            Some(SolverChoice::Cvc5) => (vec!["cvc5"], "cvc5 was not found on PATH"),
            Some(SolverChoice::None) => (Vec::new(), "no solver was asked"),
        };
        #[cfg(unix)]
        for signal in [signal_hook::consts::SIGTERM, signal_hook::consts::SIGHUP] {
            let _ = signal_hook::flag::register(signal, Arc::clone(&interrupted));
        }
        ChildSolver {
            candidates,
            absence: format!("{absence}; {HOW_TO_GET_ONE}"),
            faults: Vec::new(),
            timeout,
            interrupted,
        }
    }

    /// Files stand in for pipes, so that neither side can block the other.
    fn run(&self, name: &str, script: &str) -> io::Result<Reply> {
        const LONGEST_REPLY: u64 = 64 << 20;
        const LONGEST_COMPLAINT: u64 = 300;
        let (mut question, reply, complaints) = (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
        question.write_all(script.as_bytes())?;
        question.rewind()?;
        // Its own limit ends it even if this process is killed.
        let seconds = self.timeout.as_secs() + 2;
        let mut command = Command::new(name);
        match name {
            "z3" => command.args(["-in", "-smt2", &format!("-T:{seconds}")]),
            _ => command.args(["--lang=smt2", &format!("--tlimit={seconds}000")]),
        };
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut solver =
            Running(command.stdin(question).stdout(reply.try_clone()?).stderr(complaints.try_clone()?).spawn()?);
        let started = Instant::now();
        let status = loop {
            if let Some(status) = solver.0.try_wait()? {
                break status;
            } else if self.interrupted.load(Ordering::Relaxed) {
                return Ok(Reply::None("it was interrupted".to_owned()));
            } else if started.elapsed() > self.timeout || reply.metadata()?.len() > LONGEST_REPLY {
                let seconds = self.timeout.as_secs_f64();
                return Ok(Reply::None(format!(
                    "{name} gave no answer within the time limit of {seconds} s; `--timeout` gives it more"
                )));
            }
            std::thread::sleep((started.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(20)));
        };
        let read = |mut file: std::fs::File, most| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.take(most).read_to_end(&mut bytes))?;
            io::Result::Ok(String::from_utf8_lossy(&bytes).into_owned())
        };
        let reply = read(reply, LONGEST_REPLY)?;
        // After `unsat` a solver may fail at the request for values, so only a death by a signal discredits its word.
        if status.code().is_some() && (!reply.is_empty() || status.success()) {
            return Ok(Reply::Given(reply));
        }
        let said = read(complaints, LONGEST_COMPLAINT)?.trim().lines().next().map(|line| format!(": `{line}`"));
        Ok(Reply::Crash(format!("{name} crashed ({status}){}", said.unwrap_or_default())))
    }
}

impl Solver for ChildSolver {
    /// One that crashes leaves this query to the next, and is asked again for the one after.
    fn ask(&mut self, script: &str) -> Result<String, String> {
        let mut crashes = Vec::new();
        for name in self.candidates.clone() {
            match self.run(name, script) {
                Ok(Reply::Given(reply)) => return Ok(reply),
                Ok(Reply::None(cause)) => return Err(cause),
                Ok(Reply::Crash(cause)) => crashes.push(cause),
                Err(error) => {
                    self.candidates.retain(|&other| other != name);
                    if error.kind() != io::ErrorKind::NotFound || !std::env::temp_dir().is_dir() {
                        self.faults.push(format!("{name} could not be run: {}", cause(&error)));
                    }
                }
            }
        }
        let causes = [&self.faults[..], &crashes].concat();
        Err(if causes.is_empty() { self.absence.clone() } else { causes.join("; ") })
    }
}
