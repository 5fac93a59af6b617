//! What the jobs of the C API share: their statuses, and the checks of their arrays.
//!
//! A job's output may overlap its input, which two of Rust's slices may not do. Such an input is copied first.

use super::{OK, OVERLAP, TOO_LARGE, checked, guarded, status_of};
use crate::engine::Engine;
use crate::kernel::table::cold;
use crate::types::{Error, MAX_LIMBS};
use core::ffi::c_int;
use core::slice;

/// An error of the library, or of the arguments.
pub struct Status(pub c_int);

/// The status of a job that must copy an input, and has no memory for that yet. It never reaches C.
const NEEDS_COPY: c_int = -1;

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        Self(status_of(error))
    }
}

/// The status of `job`. It first gets an engine that has no temporaries, since a short job needs none here.
#[inline(always)]
pub fn run(job: impl Fn(&mut Engine) -> Result<(), Status>) -> c_int {
    let status = guarded(
        #[inline(always)]
        || match job(&mut Engine::of_thread()) {
            Ok(()) => OK,
            Err(Status(status)) => status,
        },
    );
    match status {
        NEEDS_COPY => run_lent(job),
        status => status,
    }
}

/// The status of a `job` that takes temporaries itself.
#[inline(never)]
pub fn run_lent(job: impl Fn(&mut Engine) -> Result<(), Status>) -> c_int {
    guarded(|| {
        let status = |engine: &mut Engine| Ok(job(engine).map_or_else(|status| status.0, |()| OK));
        Engine::of_thread().lend(usize::MAX, status).unwrap_or_else(status_of)
    })
}

/// An array from C whose pointer and length have been checked.
#[derive(Clone, Copy)]
pub struct Array<T> {
    start: *mut T,
    pub len: usize,
}

/// The addresses from an array's first byte up to its end. Those of an empty array are below any real one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extent(usize, usize);

impl Extent {
    pub const NONE: Self = Self(0, 0);

    #[inline(always)]
    pub fn overlaps(self, other: Self) -> bool {
        self.0 < other.1 && other.0 < self.1
    }
}

impl<T: Copy> Array<T> {
    #[inline(always)]
    pub fn new(start: *const T, len: usize) -> Result<Self, Status> {
        // No text has more than a digit for each bit.
        let most = MAX_LIMBS as u64 * if size_of::<T>() == 1 { 64 } else { 1 };
        if (1..=most).contains(&(len as u64)) && !start.is_null() && start.is_aligned() {
            return Ok(Self { start: start.cast_mut(), len });
        }
        cold();
        if len as u64 > most {
            return Err(Status(TOO_LARGE));
        }
        Ok(Self { start: checked(start, len).map_err(Status)?.cast_mut(), len })
    }

    /// An output that a null pointer declines. With a length of zero, that is an empty output like any other.
    #[inline(always)]
    pub fn unless_null(start: *const T, len: usize) -> Result<Option<Self>, Status> {
        if start.is_null() && len > 0 { Ok(None) } else { Self::new(start, len).map(Some) }
    }

    #[inline(always)]
    pub fn extent(self) -> Extent {
        Extent(self.start.addr(), self.start.wrapping_add(self.len).addr())
    }

    /// # Safety
    /// It points at its number of items, which nothing changes while the result is in use.
    #[inline(always)]
    pub unsafe fn read<'a>(self) -> &'a [T] {
        // SAFETY: the caller promises the length, and the pointer has been checked.
        unsafe { slice::from_raw_parts(self.start, self.len) }
    }

    /// Its items, or a copy of them if they overlap one of the `outputs`.
    ///
    /// # Safety
    /// It points at its number of items, and no output has been [borrowed](Self::write) yet.
    #[inline(always)]
    pub unsafe fn apart_from<'a, const N: usize>(
        self,
        outputs: [Extent; N],
        engine: &mut Engine<'a>,
    ) -> Result<&'a [T], Status> {
        // SAFETY: the caller's promise. Items that an output overlaps are only read here.
        let items = unsafe { self.read() };
        let mut overlaps = false;
        outputs.into_iter().for_each(|output| overlaps |= output.overlaps(self.extent()));
        if overlaps { copied(engine, items) } else { Ok(items) }
    }

    /// # Safety
    /// It points at its number of writable items, which nothing else uses while the result is in use.
    #[inline(always)]
    pub unsafe fn write<'a>(self) -> &'a mut [T] {
        // SAFETY: as in `read`. Memory from foreign code holds some value as far as Rust can tell.
        unsafe { slice::from_raw_parts_mut(self.start, self.len) }
    }
}

#[cold]
fn copied<'a, T: Copy>(engine: &mut Engine<'a>, items: &[T]) -> Result<&'a [T], Status> {
    if !engine.has_memory() {
        return Err(Status(NEEDS_COPY));
    }
    Ok(engine.list(items.len(), items.iter().copied())?)
}

/// Where the results of many outputs wait, until every input has been read and every result is known to fit.
pub struct Staged<'a> {
    pub output: Array<u64>,
    pub room: &'a mut [u64],
    pub is_negative: bool,
}

impl<'a> Staged<'a> {
    /// Room for each of `count` outputs, none of whose results has more than `longest` limbs.
    pub fn list(
        engine: &mut Engine<'a>,
        count: usize,
        longest: usize,
        output: impl Fn(usize) -> Result<Array<u64>, Status>,
    ) -> Result<&'a mut [Self], Status> {
        let outputs = try_list(engine, count, output)?;
        {
            let mut engine = engine.frame();
            let extents =
                outputs.iter().filter(|output| output.len > 0).map(|output| output.extent());
            let extents = engine.list(count, extents)?;
            extents.sort_unstable();
            if extents.windows(2).any(|pair| pair[0].overlaps(pair[1])) {
                return Err(Status(OVERLAP));
            }
        }
        // The outputs do not overlap, so their lengths add up to less than the address space.
        let mut rooms = engine.zeros(outputs.iter().map(|output| output.len.min(longest)).sum())?;
        let stage = |&output: &Array<u64>| {
            let room = rooms.split_off_mut(..output.len.min(longest)).expect("it was counted");
            Self { output, room, is_negative: false }
        };
        Ok(engine.list(count, outputs.iter().map(stage))?)
    }

    /// Copies the result to its output, with zeros above it.
    ///
    /// # Safety
    /// As [`Array::write`].
    pub unsafe fn deliver(&self) -> Result<(), Error> {
        // SAFETY: the caller's promise.
        crate::jobs::output::put(unsafe { self.output.write() }, self.room)
    }
}

/// A temporary list of the `item` at each index below `count`, unless one of them is an error.
pub fn try_list<'a, T>(
    engine: &mut Engine<'a>,
    count: usize,
    item: impl FnMut(usize) -> Result<T, Status>,
) -> Result<&'a mut [T], Status> {
    let mut status = Ok(());
    let items =
        (0..count).map(item).map_while(|item| item.map_err(|error| status = Err(error)).ok());
    let list = engine.list(count, items)?;
    status.map(|()| list)
}
