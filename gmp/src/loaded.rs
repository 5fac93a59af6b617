//! Finds GMP's functions in whichever loaded object has them.
//!
//! A Python wheel brings GMP under a name of its own, outside the global scope, where `dlsym` needs
//! a handle. Getting one takes memory, and this code runs when there is none. So it reads each
//! object's table of symbols itself.

use libc::{Elf64_Sym, dl_phdr_info};
use std::ffi::{CStr, c_char, c_int, c_void};

/// The address of `name` in the first loaded object that is a GMP.
pub fn find_in_gmp(name: &CStr) -> Option<usize> {
    type Search<'a> = (&'a CStr, Option<usize>);

    unsafe extern "C" fn visit(object: *mut dl_phdr_info, _: usize, search: *mut c_void) -> c_int {
        // SAFETY: the loader passes a loaded object, and the pointer that it was given.
        unsafe {
            let (name, found) = &mut *search.cast::<Search>();
            // This library has GMP's functions too, but not its version.
            let gmp =
                Symbols::of(&*object).filter(|symbols| symbols.find(c"__gmp_version").is_some());
            *found = gmp.and_then(|symbols| symbols.find(name));
            found.is_some().into()
        }
    }

    let mut search: Search = (name, None);
    // SAFETY: `visit` takes a pointer to a `Search`.
    unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut search).cast()) };
    search.1
}

/// The dynamic symbols of a loaded object, as the ELF format lays them out.
struct Symbols {
    base: usize,
    symbols: *const Elf64_Sym,
    names: *const c_char,
    /// An object has at least one of these two hash tables.
    gnu_hash: Option<*const u32>,
    system_v_hash: Option<*const u32>,
}

impl Symbols {
    /// # Safety
    /// `object` stays loaded while the result is in use.
    unsafe fn of(object: &dl_phdr_info) -> Option<Self> {
        const END: usize = 0;
        const HASH: usize = 4;
        const STRTAB: usize = 5;
        const SYMTAB: usize = 6;
        const GNU_HASH: usize = 0x6fff_fef5;
        let base = object.dlpi_addr as usize;
        // SAFETY: the object has that many headers, and its dynamic section is pairs of a tag and a
        // value, up to the tag `END`.
        unsafe {
            let headers = std::slice::from_raw_parts(object.dlpi_phdr, object.dlpi_phnum.into());
            let section = headers.iter().find(|header| header.p_type == libc::PT_DYNAMIC)?;
            let entries = base.wrapping_add(section.p_vaddr as usize) as *const [usize; 2];
            let table = |wanted: usize| {
                let mut entries =
                    (0..).map(|index| *entries.add(index)).take_while(|&[tag, _]| tag != END);
                let [_, address] = entries.find(|&[tag, _]| tag == wanted)?;
                // Some loaders have added the base already.
                Some(if address < base { base.wrapping_add(address) } else { address })
            };
            Some(Self {
                base,
                symbols: table(SYMTAB)? as *const Elf64_Sym,
                names: table(STRTAB)? as *const c_char,
                gnu_hash: table(GNU_HASH).map(|address| address as *const u32),
                system_v_hash: table(HASH).map(|address| address as *const u32),
            })
        }
    }

    /// The address of `name`, if the object defines it.
    fn find(&self, name: &CStr) -> Option<usize> {
        // SAFETY: `candidates` gives indices of symbols, and each has a name.
        self.candidates(name)?.find_map(|index| unsafe {
            let symbol = &*self.symbols.add(index);
            let is_defined = symbol.st_shndx != 0;
            (is_defined && CStr::from_ptr(self.names.add(symbol.st_name as usize)) == name)
                .then(|| self.base.wrapping_add(symbol.st_value as usize))
        })
    }

    /// The indices of the symbols that might be `name`.
    fn candidates(&self, name: &CStr) -> Option<std::ops::Range<usize>> {
        // SAFETY: each table is read as its format says, and the loader has done the same.
        unsafe {
            let Some(table) = self.gnu_hash else {
                let count = *self.system_v_hash?.add(1);
                return Some(0..count as usize);
            };
            let [bucket_count, first_hashed, filter_len] =
                [0, 1, 2].map(|at| *table.add(at) as usize);
            let buckets = table.add(4 + 2 * filter_len);
            let hash = name
                .to_bytes()
                .iter()
                .fold(5381_u32, |hash, &byte| hash.wrapping_mul(33).wrapping_add(byte.into()));
            let first = *buckets.add((hash as usize).checked_rem(bucket_count)?) as usize;
            if first == 0 {
                return None;
            }
            // A bucket's symbols are neighbours, and the last has the low bit of its hash set.
            let hashes = buckets.add(bucket_count + first.checked_sub(first_hashed)?);
            let last = (0..).find(|&index| *hashes.add(index) & 1 == 1)?;
            Some(first..first + last + 1)
        }
    }
}
