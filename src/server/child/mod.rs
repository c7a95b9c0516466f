//! The forked child, from the parent's side: `redisFork` and `checkChildrenDone`.
//!
//! The child sees memory as it was at the fork only because it reads through its own page table. Nothing is copied for
//! it in advance: the kernel copies a page when the parent first writes to it. [`work`] is what the child does, and
//! [`page_faults`] what those copies cost the parent. The copying itself is in `os::memory`.
//!
//! Left out: the pipe through which a real child reports its progress, and modules' children.

mod page_faults;
mod work;

pub use self::{
    page_faults::{PageFaults, charge_for_growth, charge_for_stores, handle_page_faults},
    work::{Child, Stage},
};
use super::{
    Server,
    aof::rewrite,
    event::{EventData, Job, Lane},
    host::Io,
    rdb::bgsave,
    saver::Shape,
    step::Step,
};
use crate::os::{memory::PAGES_PER_HUGE_PAGE, model::HugePages};

/// How a child ended, as `waitpid` tells its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Its file is whole, and renamed.
    Success,
    /// It could not write its file.
    Failure,
    /// It was ended by the signal with this number.
    Signal(u8),
}

impl Exit {
    /// SIGKILL, from a person or from the out-of-memory killer.
    pub const KILLED: Exit = Exit::Signal(9);
    /// SIGUSR1: the parent no longer wants the result, which is not counted as a failure.
    pub const DISMISSED: Exit = Exit::Signal(10);
}

/// What the parent learns when it reaps its child.
#[derive(Clone, Copy, Debug)]
pub struct ChildEnd {
    /// The number in the names of its files.
    pub pid: u32,
    /// How it ended.
    pub exit: Exit,
    duration_s: i64,
    cow_bytes: u64,
}

/// What INFO says of the last child of one kind.
#[derive(Clone, Copy, Debug, Default)]
pub struct LastChild {
    /// From its fork until it was reaped. `None` if there has been no such child.
    pub duration_s: Option<i64>,
    /// The pages that were copied for the last one that succeeded.
    pub cow_bytes: u64,
}

impl LastChild {
    /// A child reports its copied pages as it exits, so one that failed leaves the old figure.
    pub fn record(&mut self, end: ChildEnd) {
        self.duration_s = Some(end.duration_s);
        if end.exit == Exit::Success {
            self.cow_bytes = end.cow_bytes;
        }
    }
}

/// Forks a child, and returns its pid. The main thread stands still while the kernel copies its page table.
pub fn redis_fork(server: &mut Server, job: Job, shape: Shape) -> Io<u32> {
    assert!(server.child.is_none(), "there is one child at a time");
    let model = &server.host.model;
    let resident_bytes = server.resident_bytes();
    // A kernel that does not overcommit wants room for the case that every page gets copied.
    if model.strict_overcommit && model.memory_limit.is_some_and(|limit| 2 * resident_bytes > limit) {
        server.host.emit(Lane::Main, EventData::ForkRefused {});
        return Err("Cannot allocate memory");
    }

    let cost = model.fork_cost(resident_bytes);
    let pages_per_fault = if model.huge_pages == HugePages::Yes { PAGES_PER_HUGE_PAGE } else { 1 };
    server.store.heap.memory.fork(pages_per_fault);
    server.page_faults.note_fork(model.huge_pages);
    let pid = server.host.next_pid();
    server.host.spend(Lane::Main, cost, EventData::Fork { pid, job, pages: server.store.heap.memory.resident() });
    server.stats.forks += 1;
    server.stats.latest_fork = cost;
    server.child = Some(Child::new(server, pid, job, shape));
    Ok(pid)
}

/// Forks a child that writes a snapshot to the replica's socket, and returns its pid.
pub fn fork_for_socket(server: &mut Server) -> Io<u32> {
    let pid = redis_fork(server, Job::Rdb, Shape::Rdb)?;
    server.child.as_mut().expect("it has just been forked").write_to_socket();
    Ok(pid)
}

/// Lets the child take its next step.
pub fn step(server: &mut Server) {
    let mut child = server.child.take().expect("only a child that exists is due");
    if let Some(exit) = child.step(server) {
        end(server, &mut child, exit);
    }
    server.child = Some(child);
}

/// The child's page table goes, and with it the old pages that only it still mapped.
fn end(server: &mut Server, child: &mut Child, exit: Exit) {
    child.become_zombie(exit, server.store.heap.memory.copied_bytes());
    server.store.heap.memory.drop_child();
    server.page_faults.clear();
}

/// Who sends a child a fatal signal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sender {
    Parent,
    User,
    OutOfMemoryKiller,
}

/// Does nothing unless a child is running.
fn send_signal(server: &mut Server, sender: Sender) {
    let Some(mut child) = server.child.take_if(|child| !child.has_ended()) else { return };
    let oom = sender == Sender::OutOfMemoryKiller;
    server.host.emit(Lane::Kernel, EventData::ChildKilled { pid: child.pid(), oom });
    if sender == Sender::Parent {
        server.host.log_from_handler(child.pid(), "Received SIGUSR1 in child, exiting now.");
    }
    end(server, &mut child, if sender == Sender::Parent { Exit::DISMISSED } else { Exit::KILLED });
    server.child = Some(child);
    server.wake_cron();
}

/// The parent ends its child, if that is still running, because it no longer wants the result.
pub fn dismiss(server: &mut Server) {
    send_signal(server, Sender::Parent);
}

/// If the child has ended, hands its result to whoever forked it.
pub fn reap(server: &mut Server) {
    let Some(child) = &server.child else { return };
    let Some(end) = child.end(server.host.now_s()) else { return };
    let job = child.job();
    server.host.emit(Lane::Main, EventData::Reap { job, ok: end.exit == Exit::Success });
    match job {
        Job::Rdb => bgsave::background_save_done_handler(server, end),
        Job::Aof => rewrite::background_rewrite_done_handler(server, end),
    }
    server.main.call(&[Step::ResetChildState]);
}

/// What the rest of the machine can do to the child.
impl Server {
    /// `kill -9` of the child. Does nothing unless one is running.
    pub fn kill_child(&mut self) {
        send_signal(self, Sender::User);
    }

    /// The kernel's out-of-memory killer. Here it always takes the child, as Redis asks it to under `oom-score-adj yes`.
    /// By default Redis asks nothing, and as the two processes map nearly the same memory, the parent may go instead.
    pub fn enforce_memory_limit(&mut self) {
        let needed = self.resident_bytes() + self.store.heap.memory.copied_bytes();
        if self.host.model.memory_limit.is_some_and(|limit| needed > limit) {
            send_signal(self, Sender::OutOfMemoryKiller);
        }
    }
}
