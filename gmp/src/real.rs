//! The way to the real GMP.

use crate::report::report;
use std::ffi::{CStr, c_char};
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};

/// Calls GMP's own function, by its [`Function`]. Its parameters are all words, as are the
/// arguments. `quietly` is for a call that is GMP's by choice, which is common, and is not reported.
macro_rules! real {
    (quietly $function:ident($($argument:ident),*) -> $result:ty) => {{
        let function: unsafe extern "C" fn($($argument: usize),*) -> $result =
            std::mem::transmute($crate::real::Function::$function.address());
        function($($argument as usize),*)
    }};
    ($function:ident($($argument:ident),*) -> $result:ty) => {{
        #[cold]
        #[inline(never)]
        #[allow(clippy::too_many_arguments, reason = "GMP fixes them")]
        unsafe fn pass_on($($argument: usize),*) -> $result {
            $crate::real::Function::$function.report();
            // SAFETY: the caller has kept that function's contract.
            unsafe { real!(quietly $function($($argument),*) -> $result) }
        }
        pass_on($($argument as usize),*)
    }};
}

macro_rules! functions {
    ($($function:ident: $name:literal,)*) => {
        /// A function that this library takes over.
        #[derive(Clone, Copy)]
        pub enum Function { $($function),* }

        const ALL: &[Function] = &[$(Function::$function),*];
        const NAMES: &[&CStr] = &[$($name),*];
    };
}

functions! {
    Mul: c"__gmpn_mul",
    MulN: c"__gmpn_mul_n",
    Sqr: c"__gmpn_sqr",
    TdivQr: c"__gmpn_tdiv_qr",
    Sqrtrem: c"__gmpn_sqrtrem",
    GetStr: c"__gmpn_get_str",
    SetStr: c"__gmpn_set_str",
    Gcd: c"__gmpn_gcd",
    Gcdext: c"__gmpn_gcdext",
    MulloN: c"__gmpn_mullo_n",
    Powm: c"__gmpn_powm",
    MulmodBnm1: c"__gmpn_mulmod_bnm1",
    SqrmodBnm1: c"__gmpn_sqrmod_bnm1",
    MulmodBnm1NextSize: c"__gmpn_mulmod_bnm1_next_size",
    SqrmodBnm1NextSize: c"__gmpn_sqrmod_bnm1_next_size",
}

/// Each function's address in GMP, or zero until it has been found.
static ADDRESSES: [AtomicUsize; NAMES.len()] = [const { AtomicUsize::new(0) }; _];

/// The start of `__gmp_version` in the releases whose internal contracts this library keeps.
const KNOWN_RELEASES: [&[u8]; 2] = [b"6.2.", b"6.3."];

impl Function {
    /// Reports that a call is passed on.
    pub fn report(self) {
        report(format_args!("passing a call of {:?} to GMP", NAMES[self as usize]));
    }

    /// Its address in GMP, or zero if that has not been found yet.
    #[inline(always)]
    pub fn known_address(self) -> usize {
        ADDRESSES[self as usize].load(Relaxed)
    }

    /// Its address in GMP.
    pub fn address(self) -> usize {
        let address = self.known_address();
        if address == 0 { self.find() } else { address }
    }

    #[cold]
    fn find(self) -> usize {
        let (name, known) = (NAMES[self as usize], &ADDRESSES[self as usize]);
        system::find_functions(&[self]);
        let address = known.load(Relaxed);
        assert!(address != 0, "no loaded library has GMP's {name:?}, to pass a call to");
        address
    }
}

/// Whether the first object with any of the internal functions is a known release: 1 or 0, once it has been found.
static IS_KNOWN_RELEASE: AtomicU8 = AtomicU8::new(UNDECIDED);
const UNDECIDED: u8 = 2;

/// Whether the internal functions may stand in for GMP's. `caller` is the one that asks.
#[inline(always)]
pub fn is_known_release(caller: Function) -> bool {
    if IS_KNOWN_RELEASE.load(Relaxed) == UNDECIDED {
        system::find_functions(&[caller]);
    }
    IS_KNOWN_RELEASE.load(Relaxed) == 1
}

/// Keeps the addresses that `find` has and that are still missing, and settles the release if it can.
///
/// # Safety
/// `find` gives the addresses of one GMP's symbols, which stays loaded during the call.
unsafe fn take_from(find: impl Fn(&CStr) -> Option<usize>) {
    let mut has_internal = false;
    for (&function, (name, known)) in ALL.iter().zip(NAMES.iter().zip(&ADDRESSES)) {
        if let Some(address) = find(name) {
            _ = known.compare_exchange(0, address, Relaxed, Relaxed);
            has_internal |= function as usize >= Function::MulloN as usize;
        }
    }
    if has_internal {
        // SAFETY: GMP's manual declares that symbol as a pointer to a C string.
        let version = find(c"__gmp_version")
            .map(|at| unsafe { CStr::from_ptr(*(at as *const *const c_char)) });
        let is_known = version.is_some_and(|text| {
            KNOWN_RELEASES.iter().any(|known| text.to_bytes().starts_with(known))
        });
        _ = IS_KNOWN_RELEASE.compare_exchange(UNDECIDED, is_known.into(), Relaxed, Relaxed);
    }
}

#[cfg(target_os = "linux")]
mod system {
    use super::{ADDRESSES, ALL, Function, NAMES, Relaxed, take_from};
    use crate::loaded;
    use std::ffi::{c_int, c_void};
    use std::sync::atomic::AtomicBool;

    /// It tells any copy of this library from a GMP.
    #[unsafe(no_mangle)]
    static LIMBMUL_GMP_MARK: u8 = 0;

    /// A program usually has its GMP by the time that this library starts, so no call need look for it.
    #[used]
    #[unsafe(link_section = ".init_array")]
    static AT_START: extern "C" fn() = find_all;

    /// Takes each missing address from the first object that has it, until the `wanted` ones are known. A library
    /// that was linked with `libgmp.a` has only the functions that it uses.
    ///
    /// # Safety
    /// As [`loaded::objects`].
    unsafe fn search(wanted: &[Function]) {
        // SAFETY: the caller's promise.
        unsafe {
            let mut others =
                loaded::objects().filter(|object| object.find(c"LIMBMUL_GMP_MARK").is_none());
            while wanted.iter().any(|function| function.known_address() == 0)
                && let Some(object) = others.next()
            {
                take_from(|name| object.find(name));
            }
        }
    }

    /// Looks for every function, from a place where the loader's lock may be taken.
    extern "C" fn find_all() {
        extern "C" fn with_list_locked(
            _: *mut libc::dl_phdr_info,
            _: usize,
            _: *mut c_void,
        ) -> c_int {
            // SAFETY: the loader unloads nothing while it runs this function.
            unsafe { search(ALL) };
            1
        }
        // SAFETY: the function ignores its arguments.
        unsafe { libc::dl_iterate_phdr(Some(with_list_locked), std::ptr::null_mut()) };
    }

    /// Looks for functions of a GMP that was loaded later, from a call of one of them. That may take no lock.
    #[cold]
    pub fn find_functions(wanted: &[Function]) {
        // SAFETY: no thread is in `dlclose`. The search ends at GMP, and an object that fails to load comes after
        // it. The manual rules out the other ways to unload an object at this moment.
        loaded::while_none_closes(|| unsafe { search(wanted) });
    }

    /// Keeps GMP loaded, and then closes `handle`.
    ///
    /// The addresses that are kept must stay good. Only the loader can see to that, and this is the
    /// last moment at which to ask it, and one at which the program calls it anyway.
    ///
    /// # Safety
    /// As the C library's function.
    #[unsafe(no_mangle)]
    unsafe extern "C" fn dlclose(handle: *mut c_void) -> c_int {
        static IS_KEPT: [AtomicBool; NAMES.len()] = [const { AtomicBool::new(false) }; _];
        find_all();
        // SAFETY: zeros are a valid `Dl_info`, and `dladdr` fills in the name of a loaded object, so
        // `dlopen` runs nothing. The next `dlclose` is the C library's, or stands in for it.
        unsafe {
            for (address, is_kept) in
                ADDRESSES.iter().map(|known| known.load(Relaxed)).zip(&IS_KEPT)
            {
                let mut object: libc::Dl_info = std::mem::zeroed();
                if address != 0
                    && !is_kept.load(Relaxed)
                    && libc::dladdr(address as *const c_void, &mut object) != 0
                {
                    libc::dlopen(object.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
                    is_kept.store(true, Relaxed);
                }
            }
            let next: unsafe extern "C" fn(*mut c_void) -> c_int =
                std::mem::transmute(libc::dlsym(libc::RTLD_NEXT, c"dlclose".as_ptr()));
            loaded::while_none_reads(|| next(handle))
        }
    }
}

/// Other systems have no list to read, so there the loader is asked.
#[cfg(not(target_os = "linux"))]
mod system {
    use super::{CStr, Function, take_from};

    #[cold]
    pub fn find_functions(_wanted: &[Function]) {
        // SAFETY: each name is a C string, and the next library that has GMP's symbols is in use.
        unsafe {
            take_from(|name: &CStr| {
                Some(libc::dlsym(libc::RTLD_NEXT, name.as_ptr()) as usize).filter(|&at| at != 0)
            })
        }
    }
}
