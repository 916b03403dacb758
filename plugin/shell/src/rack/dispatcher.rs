//! Runs jobs for a Rack's [`Keeper`], which owns the guest, on the one thread that the guest lives
//! on. The callers may be on any thread.
//!
//! The guest lives on the host's main thread if a timer can run there. Otherwise it lives on the
//! *stand-in*, a thread that Fermata starts and that all such Racks in the process share. The
//! choice is made once for each Rack. A caller on the chosen thread runs its job at once. Any other
//! caller queues the job, and waits for the chosen thread to run it at the next timer tick.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle, ThreadId};
use std::time::Duration;

use fragile::Fragile;

use super::keeper::Keeper;
use super::requests;
use super::shared::Shared;
#[cfg(any(windows, target_os = "macos"))]
use super::system_timer::SystemTimer;
use crate::panics::contain;
use crate::sync::{lock, try_lock};

/// The time between ticks of the timer that does a guest's regular work. It is about one frame of
/// the screen, because a guest redraws its window from timers that run at each tick.
pub const TICK_MS: u32 = 15;
/// How long a caller waits for the host's main thread to begin a job. The wait has a limit because
/// the main thread may itself be waiting for the caller, which would be a deadlock.
const PATIENCE: Duration = Duration::from_secs(2);

/// The thread on which a guest is to live.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thread {
    /// The calling thread. The caller must call `Rack::tick` on that thread every [`TICK_MS`].
    Ticked,
    /// On Windows and macOS, the calling thread, with a timer in the system's event loop. Other
    /// systems have no such timer, so there this means the same as `StandIn`.
    WithEventLoop,
    /// A thread that Fermata starts, to stand in for the host's main thread.
    StandIn,
}

type Job = Box<dyn FnOnce(&mut Keeper) + Send>;

pub struct Dispatcher {
    home: Arc<Home>,
    thread: ThreadId,
    stand_in: Option<Arc<StandIn>>,
    #[cfg(any(windows, target_os = "macos"))]
    _timer: Option<SystemTimer>,
}

impl Dispatcher {
    pub fn new(
        thread: Thread,
        shared: Arc<Shared>,
        tell_host: Box<dyn Fn() + Send + Sync>,
    ) -> Self {
        let (keeper, must_close, is_closed, jobs, next_ticket) = Default::default();
        let home =
            Arc::new(Home { shared, tell_host, keeper, must_close, is_closed, jobs, next_ticket });
        let is_ticked = thread == Thread::Ticked;
        #[cfg(any(windows, target_os = "macos"))]
        let timer = (thread == Thread::WithEventLoop).then(|| {
            let home = home.clone();
            SystemTimer::start(TICK_MS, Arc::new(move || home.tick()))
        });
        #[cfg(any(windows, target_os = "macos"))]
        let is_ticked = is_ticked || matches!(timer, Some(Some(_)));

        let stand_in = (!is_ticked).then(StandIn::shared);
        stand_in.iter().for_each(|stand_in| lock(&stand_in.homes).push(Arc::downgrade(&home)));
        let thread = stand_in.as_ref().map_or_else(thread::current, |one| one.thread.clone()).id();
        Self {
            home,
            thread,
            stand_in,
            #[cfg(any(windows, target_os = "macos"))]
            _timer: timer.flatten(),
        }
    }

    pub fn has_stand_in(&self) -> bool {
        self.stand_in.is_some()
    }

    /// Does the guest's regular work. Does nothing if called on any thread but the guest's.
    pub fn tick(&self) {
        if thread::current().id() == self.thread {
            self.home.tick();
        }
    }

    /// Runs `job` on the guest's thread, and returns its result. Returns `None` if the job panics,
    /// or cannot run because this call came from inside another call to the guest, the host is
    /// blocking the guest's thread, or the dispatcher has been closed.
    pub fn call<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Keeper) -> T + Send + 'static,
    ) -> Option<T> {
        if thread::current().id() == self.thread {
            return self.home.with_keeper(job);
        }
        let (answer, answered) = mpsc::channel();
        let ticket = self.home.next_ticket.fetch_add(1, Relaxed);
        let job: Job = Box::new(move |keeper| _ = answer.send(job(keeper)));
        lock(&self.home.jobs).push_back((ticket, job));
        self.stand_in.iter().for_each(|stand_in| stand_in.thread.unpark());
        loop {
            match answered.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) => {}
                result => return result.ok(),
            }
            // Keep waiting if the guest is on Fermata's own thread. That thread never waits for the
            // host, so it is not deadlocked but only slow, as when it loads a large sampler.
            let may_never_begin = !self.has_stand_in() || self.home.is_closed.load(Relaxed);
            if may_never_begin && self.withdraw(ticket) {
                return None;
            }
        }
    }

    /// Unloads the guest and stops its regular work. This may be called from inside a call to the
    /// guest, as when the host removes the Rack while the guest shows a modal dialog. The guest is
    /// then unloaded as soon as that outer call returns.
    pub fn close(&self) {
        self.home.must_close.store(true, Relaxed);
        self.call(Keeper::close);
    }

    /// Takes a job out of the queue. Returns `false` if the job has already left the queue.
    fn withdraw(&self, ticket: u64) -> bool {
        let mut jobs = lock(&self.home.jobs);
        let place = jobs.iter().position(|(other, _)| *other == ticket);
        place.and_then(|place| jobs.remove(place)).is_some()
    }
}

/// One Rack's `Keeper`, which owns the guest, and the queue of jobs for it. Only the guest's thread
/// may call these methods.
struct Home {
    shared: Arc<Shared>,
    tell_host: Box<dyn Fn() + Send + Sync>,
    /// The guest's owner, which is created on first use. The lock prevents re-entrant calls, as
    /// when a guest's modal dialog runs the host's event loop and the timer fires again.
    keeper: Mutex<Option<Fragile<Keeper>>>,
    /// Whether the Rack has been stopped. The keeper is then closed as soon as its current job
    /// returns. The host may already be gone, so `tell_host` must not be called again.
    must_close: AtomicBool,
    /// Whether the keeper has been closed, after which no job runs.
    is_closed: AtomicBool,
    jobs: Mutex<VecDeque<(u64, Job)>>,
    next_ticket: AtomicU64,
}

impl Home {
    fn tick(&self) {
        while self.with_keeper(|keeper| self.next_job().map(|job| job(keeper))) == Some(Some(())) {}
        self.with_keeper(|keeper| keeper.tick(requests::answer));
    }

    fn next_job(&self) -> Option<Job> {
        lock(&self.jobs).pop_front().map(|(_, job)| job)
    }

    fn with_keeper<T>(&self, job: impl FnOnce(&mut Keeper) -> T) -> Option<T> {
        let mut locked = try_lock(&self.keeper).filter(|_| !self.is_closed.load(Relaxed))?;
        let make = || Fragile::new(Keeper::new(self.shared.clone()));
        let keeper = locked.get_or_insert_with(make).get_mut();
        let result = contain(|| job(keeper)).map_err(|cause| keeper.fail(&cause)).ok();
        if self.must_close.load(Relaxed) {
            self.is_closed.store(true, Relaxed);
            _ = contain(|| keeper.close());
            *locked = None;
            // Dropping the jobs that are left tells their callers that there will be no answer.
            lock(&self.jobs).clear();
        } else if std::mem::take(&mut keeper.has_news_for_host) {
            // Unlock first, because the host may respond by calling the Rack, which needs this
            // lock.
            drop(locked);
            (self.tell_host)();
        }
        result
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        // The keeper, which owns the guest, is still here only if it could not be closed on its own
        // thread. On any other thread it is leaked, because dropping it would call the guest from
        // the wrong thread.
        std::mem::forget(lock(&self.keeper).take().filter(|keeper| !keeper.is_valid()));
    }
}

/// The thread that runs guests when the host's main thread cannot be used. It ends when the last
/// Rack that uses it is stopped, so that Fermata's library can be unloaded.
struct StandIn {
    homes: Arc<Mutex<Vec<Weak<Home>>>>,
    must_end: Arc<AtomicBool>,
    thread: thread::Thread,
    running: Option<JoinHandle<()>>,
}

impl StandIn {
    /// As much stack as a main thread has, which is what a plugin expects.
    const STACK_BYTES: usize = 8 << 20;

    fn shared() -> Arc<Self> {
        static RUNNING: Mutex<Weak<StandIn>> = Mutex::new(Weak::new());
        let mut running = lock(&RUNNING);
        let stand_in = running.upgrade().unwrap_or_else(|| Arc::new(Self::spawn()));
        *running = Arc::downgrade(&stand_in);
        stand_in
    }

    fn spawn() -> Self {
        let homes = Arc::new(Mutex::new(Vec::<Weak<Home>>::new()));
        let must_end = Arc::new(AtomicBool::new(false));
        let (own_homes, own_must_end) = (homes.clone(), must_end.clone());
        let run = move || {
            while !own_must_end.load(Relaxed) {
                lock(&own_homes).retain(|home| home.strong_count() > 0);
                let homes = lock(&own_homes).clone();
                homes.iter().filter_map(Weak::upgrade).for_each(|home| home.tick());
                fermata_guest::pump_messages();
                thread::park_timeout(Duration::from_millis(TICK_MS.into()));
            }
        };
        let builder = thread::Builder::new().name("Fermata guests".into());
        let running = builder.stack_size(Self::STACK_BYTES).spawn(run).expect("a thread can start");
        Self { homes, must_end, thread: running.thread().clone(), running: Some(running) }
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        self.must_end.store(true, Relaxed);
        self.thread.unpark();
        let running = self.running.take().filter(|_| self.thread.id() != thread::current().id());
        running.map(JoinHandle::join);
    }
}
