//! The loaded objects and their symbols, read with no help from the loader.
//!
//! The loader's functions take its lock, which a thread that waits for this product may hold. They
//! also need memory, and this code runs when there is none. So it follows the loader's list as a
//! debugger does, and [keeps out of the way](while_none_closes) of `dlclose`.

use libc::Elf64_Sym;
use std::ffi::CStr;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

/// The start of the loader's `r_debug`.
#[repr(C)]
struct Rendezvous {
    version: std::ffi::c_int,
    first: usize,
}

/// The start of a `link_map`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Link {
    base: usize,
    name: usize,
    dynamic: usize,
    next: usize,
}

/// How many threads are reading the list, and how many are in `dlclose`.
static READERS: AtomicUsize = AtomicUsize::new(0);
static CLOSERS: AtomicUsize = AtomicUsize::new(0);

/// Runs `work` as one of `ours`, once there are none of the `others`.
///
/// After about a second it goes ahead all the same. Another thread that stays for so long is not unmapping or
/// reading anything: it is in a destructor that waits for this thread, or it was left behind by a `fork`.
fn exclusively<T>(ours: &AtomicUsize, others: &AtomicUsize, work: impl FnOnce() -> T) -> T {
    const PAUSE: Duration = Duration::from_millis(1);
    ours.fetch_add(1, SeqCst);
    for _ in (0..1000).take_while(|_| others.load(SeqCst) > 0) {
        ours.fetch_sub(1, SeqCst);
        std::thread::sleep(PAUSE);
        ours.fetch_add(1, SeqCst);
    }
    let result = work();
    ours.fetch_sub(1, SeqCst);
    result
}

/// Runs `close`, which may unload objects, while no thread reads the list.
pub fn while_none_reads<T>(close: impl FnOnce() -> T) -> T {
    exclusively(&CLOSERS, &READERS, close)
}

/// Runs `read`, which reads the list, while no thread is in `dlclose`.
pub fn while_none_closes<T>(read: impl FnOnce() -> T) -> T {
    exclusively(&READERS, &CLOSERS, read)
}

/// Every loaded object that has symbols, oldest first.
///
/// # Safety
/// No object that is reached is unloaded while the iterator or that object is in use.
pub unsafe fn objects() -> impl Iterator<Item = Object> {
    unsafe extern "C" {
        #[cfg(not(target_env = "musl"))]
        static _r_debug: Rendezvous;
        #[cfg(target_env = "musl")]
        static _dl_debug_addr: *const Rendezvous;
    }
    // SAFETY: the loader sets the start of its list before any code runs, and never changes it.
    #[cfg(not(target_env = "musl"))]
    let first = unsafe { (&raw const _r_debug.first).read() };
    // SAFETY: as above.
    #[cfg(target_env = "musl")]
    let first = unsafe { (*_dl_debug_addr).first };
    // SAFETY: each link is null or a loaded object's, and the caller promises that none is unloaded.
    let link = |address: usize| unsafe { (address as *const Link).as_ref().copied() };
    let mut next = first;
    // Each link is only read when its object is wanted, since the one after the last may be unloaded.
    let links = std::iter::from_fn(move || link(next).inspect(|link| next = link.next));
    // SAFETY: as above.
    links.filter_map(|link| unsafe { Object::new(link) })
}

/// The dynamic symbols of an object, as the ELF format lays them out. It only exists while that is loaded.
pub struct Object {
    base: usize,
    symbols: usize,
    names: usize,
    /// An object has at least one of these two hash tables.
    gnu_hash: Option<usize>,
    system_v_hash: Option<usize>,
}

impl Object {
    /// # Safety
    /// The link is that of an object which stays loaded for as long as the result is in use.
    unsafe fn new(Link { base, dynamic, .. }: Link) -> Option<Self> {
        const END: usize = 0;
        const HASH: usize = 4;
        const STRTAB: usize = 5;
        const SYMTAB: usize = 6;
        const GNU_HASH: usize = 0x6fff_fef5;
        let mut tables = [SYMTAB, STRTAB, GNU_HASH, HASH].map(|tag| (tag, None));
        // SAFETY: the dynamic section is pairs of a tag and a value, and none is read after the last.
        let entries = (0..)
            .take_while(|_| dynamic != 0)
            .map(|index| unsafe { item::<[usize; 2]>(dynamic, index) });
        for [tag, address] in entries.take_while(|&[tag, _]| tag != END) {
            if let Some((_, table)) = tables.iter_mut().find(|table| table.0 == tag) {
                // Some loaders have added the base already.
                *table = Some(if address < base { base.wrapping_add(address) } else { address });
            }
        }
        let [symbols, names, gnu_hash, system_v_hash] = tables.map(|table| table.1);
        Some(Self { base, symbols: symbols?, names: names?, gnu_hash, system_v_hash })
    }

    /// The address of `name`, if the object defines it.
    pub fn find(&self, name: &CStr) -> Option<usize> {
        // SAFETY: the object is loaded, and these are symbols and names in its own tables.
        unsafe {
            let symbols =
                self.candidates(name)?.map(|index| item::<Elf64_Sym>(self.symbols, index));
            let name_of = |symbol: &Elf64_Sym| {
                CStr::from_ptr((self.names + symbol.st_name as usize) as *const _)
            };
            let symbol = symbols
                .filter(|symbol| symbol.st_shndx != 0)
                .find(|symbol| name_of(symbol) == name)?;
            Some(self.base.wrapping_add(symbol.st_value as usize))
        }
    }

    /// The indices of the symbols that might be `name`.
    fn candidates(&self, name: &CStr) -> Option<std::ops::Range<usize>> {
        // SAFETY: the object is loaded, and each index is within the table by the table's own counts.
        let word = |table: usize, index: usize| unsafe { item::<u32>(table, index) as usize };
        let Some(table) = self.gnu_hash else { return Some(0..word(self.system_v_hash?, 1)) };
        let [bucket_count, first_hashed, filter_len] = [0, 1, 2].map(|index| word(table, index));
        let after_filter = |index: usize| word(table, 4 + 2 * filter_len + index);
        let step = |hash: u32, &byte: &u8| hash.wrapping_mul(33).wrapping_add(byte.into());
        let hash = name.to_bytes().iter().fold(5381, step) as usize;
        let first =
            Some(after_filter(hash.checked_rem(bucket_count)?)).filter(|&first| first != 0)?;
        // A bucket's symbols are neighbours, and the last has the low bit of its hash set.
        let start = bucket_count + first.checked_sub(first_hashed)?;
        let last = (start..).map(after_filter).position(|hash| hash & 1 == 1)?;
        Some(first..first + last + 1)
    }
}

/// # Safety
/// There is an array of `T` at `address`, with an item at `index`.
unsafe fn item<T: Copy>(address: usize, index: usize) -> T {
    // SAFETY: the caller's promise.
    unsafe { (address as *const T).add(index).read_unaligned() }
}
