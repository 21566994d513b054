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
    /// Those that may still be found on `PATH`.
    candidates: Vec<&'static str>,
    /// Why there is none.
    absence: String,
    timeout: Duration,
    interrupted: Arc<AtomicBool>,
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
        ChildSolver { candidates, absence: format!("{absence}; {HOW_TO_GET_ONE}"), timeout, interrupted }
    }

    /// Files stand in for pipes, so that neither side can block the other.
    fn run(&self, name: &str, script: &str) -> io::Result<Result<String, String>> {
        const LONGEST_REPLY: u64 = 64 << 20;
        let (mut question, mut reply) = (tempfile::tempfile()?, tempfile::tempfile()?);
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
            Running(command.stdin(question).stdout(reply.try_clone()?).stderr(std::process::Stdio::null()).spawn()?);
        let started = Instant::now();
        let status = loop {
            if let Some(status) = solver.0.try_wait()? {
                break status;
            } else if self.interrupted.load(Ordering::Relaxed) {
                return Ok(Err("it was interrupted".to_owned()));
            } else if started.elapsed() > self.timeout || reply.metadata()?.len() > LONGEST_REPLY {
                let seconds = self.timeout.as_secs_f64();
                return Ok(Err(format!(
                    "{name} gave no answer within the time limit of {seconds} s; `--timeout` gives it more"
                )));
            }
            std::thread::sleep((started.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(20)));
        };
        let mut bytes = Vec::new();
        reply.rewind()?;
        reply.take(LONGEST_REPLY).read_to_end(&mut bytes)?;
        // After `unsat` a solver may fail at the request for values, so only a death by a signal discredits its word.
        let crashed = status.code().is_none() || (bytes.is_empty() && !status.success());
        Ok(if crashed {
            Err(format!("{name} crashed ({status})"))
        } else {
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        })
    }
}

impl Solver for ChildSolver {
    fn ask(&mut self, script: &str) -> Result<String, String> {
        while let Some(&name) = self.candidates.first() {
            match self.run(name, script) {
                Ok(reply) => return reply,
                Err(error) if error.kind() == io::ErrorKind::NotFound && std::env::temp_dir().is_dir() => {
                    self.candidates.remove(0)
                }
                Err(error) => return Err(format!("{name} could not be run: {}", cause(&error))),
            };
        }
        Err(self.absence.clone())
    }
}
