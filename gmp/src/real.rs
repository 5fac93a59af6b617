//! The way to the real GMP.

#[cfg(target_os = "linux")]
use crate::loaded::find_in_gmp;
use std::ffi::{CStr, c_char};
use std::io::{Cursor, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The name of a symbol, as a C string.
macro_rules! symbol {
    ($name:ident) => {
        const {
            match std::ffi::CStr::from_bytes_with_nul(concat!(stringify!($name), "\0").as_bytes()) {
                Ok(name) => name,
                Err(_) => unreachable!(),
            }
        }
    };
}

/// Calls GMP's own function of this name. Its parameters are all words, as are the arguments.
macro_rules! real {
    ($name:ident($($argument:ident),*) -> $result:ty) => {{
        #[cold]
        #[inline(never)]
        unsafe fn pass_on($($argument: usize),*) -> $result {
            use std::sync::atomic::AtomicUsize;
            static ADDRESS: AtomicUsize = AtomicUsize::new(0);
            let address = $crate::real::address(symbol!($name), &ADDRESS);
            // SAFETY: the caller has kept that function's contract.
            unsafe {
                let function: unsafe extern "C" fn($($argument: usize),*) -> $result =
                    std::mem::transmute(address);
                function($($argument),*)
            }
        }
        pass_on($($argument as usize),*)
    }};
}

/// Prints a line if the user has asked for that. It takes no lock and no memory.
pub fn report(message: std::fmt::Arguments) {
    static IS_QUIET: AtomicBool = AtomicBool::new(false);
    if IS_QUIET.load(Relaxed) {
        return;
    }
    let mut line = Cursor::new([0; 128]);
    // SAFETY: the name is a C string, and the bytes that are written are those of `line`.
    unsafe {
        if libc::getenv(c"LIMBMUL_GMP_VERBOSE".as_ptr()).is_null() {
            IS_QUIET.store(true, Relaxed);
        } else {
            // A program with no standard error should still get its product.
            let _ = writeln!(line, "limbmul-gmp: {message}");
            let (bytes, len) = (line.get_ref().as_ptr().cast(), line.position() as usize);
            libc::write(libc::STDERR_FILENO, bytes, len);
        }
    }
}

/// The address of GMP's function `name`, which is kept in `known` if GMP can be kept loaded.
pub fn address(name: &CStr, known: &AtomicUsize) -> usize {
    report(format_args!("passing a call of {name:?} to GMP"));
    if known.load(Relaxed) != 0 {
        return known.load(Relaxed);
    }
    without_signals(|| {
        let address = find_in_gmp(name)
            .expect("limbmul could not make a product, and there is no GMP to pass it to");
        // SAFETY: zeros are a valid `Dl_info`, and `dladdr` fills in a C string. The handle is
        // never closed.
        unsafe {
            let mut object: libc::Dl_info = std::mem::zeroed();
            if libc::dladdr(address as *const _, &mut object) != 0
                && !libc::dlopen(object.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD).is_null()
            {
                known.store(address, Relaxed);
            }
        }
        address
    })
}

/// Whether GMP is a release whose internal contracts this library keeps: 6.2 or 6.3.
#[cold]
pub fn is_known_release() -> bool {
    without_signals(|| find_in_gmp(c"__gmp_version")).is_some_and(|address| {
        // SAFETY: GMP's manual declares that symbol as a pointer to a C string.
        let version = unsafe { CStr::from_ptr(*(address as *const *const c_char)) };
        [b"6.2.", b"6.3."].iter().any(|known| version.to_bytes().starts_with(*known))
    })
}

/// The loader takes a lock, which a jump from a signal handler would never release.
fn without_signals<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: zeros are a valid set, and each pointer is to one.
    unsafe {
        let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
        let result = work();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        result
    }
}

#[cfg(not(target_os = "linux"))]
fn find_in_gmp(name: &CStr) -> Option<usize> {
    // SAFETY: the name is a C string.
    Some(unsafe { libc::dlsym(libc::RTLD_NEXT, name.as_ptr()) } as usize)
        .filter(|&address| address != 0)
}
