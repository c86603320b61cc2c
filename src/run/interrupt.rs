//! Lets Ctrl-C stop the running command or the open question, and not nlsh.

use std::sync::atomic::{AtomicBool, Ordering};

static WAS_PRESSED: AtomicBool = AtomicBool::new(false);

extern "C" fn note(_signal: libc::c_int) {
    WAS_PRESSED.store(true, Ordering::Relaxed);
}

/// While one lives, Ctrl-C only interrupts system calls. It is a handler and not `SIG_IGN`, which
/// children would inherit.
pub struct Shield {
    previous: libc::sigaction,
}

impl Shield {
    pub fn raise() -> Shield {
        WAS_PRESSED.store(false, Ordering::Relaxed);
        // SAFETY: all zeros is a valid `sigaction`, and the handler only stores to an atomic.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            let mut previous = std::mem::zeroed();
            action.sa_sigaction = note as *const () as libc::sighandler_t;
            libc::sigaction(libc::SIGINT, &action, &mut previous);
            Shield { previous }
        }
    }

    pub fn was_hit(&self) -> bool {
        WAS_PRESSED.load(Ordering::Relaxed)
    }
}

impl Drop for Shield {
    fn drop(&mut self) {
        // SAFETY: `previous` is what `sigaction` gave for this signal.
        unsafe { libc::sigaction(libc::SIGINT, &self.previous, std::ptr::null_mut()) };
    }
}
