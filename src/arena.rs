//! The program's allocator. One sentence takes milliseconds, half of which went to `malloc`, `free` and page
//! faults. So the first few megabytes come from one block that is never freed, and the rest from the system.
//! (mimalloc gains nothing here: it clears 30 MB of huge pages first.)

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const HUGE_PAGE_BYTES: usize = 2 << 20;
const ARENA_BYTES: usize = 4 * HUGE_PAGE_BYTES;

/// Has room for the arena to start on a huge page's edge.
struct Block(UnsafeCell<[u8; ARENA_BYTES + HUGE_PAGE_BYTES]>);

// SAFETY: `USED_BYTES` hands out each byte once.
unsafe impl Sync for Block {}

static BLOCK: Block = Block(UnsafeCell::new([0; _]));
static USED_BYTES: AtomicUsize = AtomicUsize::new(0);

pub struct Arena;

fn start() -> *mut u8 {
    BLOCK.0.get().cast::<u8>().map_addr(|address| address.next_multiple_of(HUGE_PAGE_BYTES))
}

fn holds(pointer: *mut u8) -> bool {
    pointer.addr().wrapping_sub(start().addr()) < ARENA_BYTES
}

fn take(layout: Layout) -> Option<*mut u8> {
    let end = |used: usize| {
        let end = used.next_multiple_of(layout.align()) + layout.size();
        (end <= ARENA_BYTES && layout.align() <= HUGE_PAGE_BYTES).then_some(end)
    };
    let used = USED_BYTES.fetch_update(Relaxed, Relaxed, end).ok()?;
    #[cfg(target_os = "linux")]
    if used == 0 {
        // SAFETY: the range is within `BLOCK`, and the advice changes none of its bytes.
        unsafe { libc::madvise(start().cast(), ARENA_BYTES, libc::MADV_HUGEPAGE) };
    }
    Some(start().wrapping_add(used.next_multiple_of(layout.align())))
}

// SAFETY: `take` gives aligned bytes that nothing else has, and only the system's pointers go back to it.
unsafe impl GlobalAlloc for Arena {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        take(layout).unwrap_or_else(|| unsafe { System.alloc(layout) })
    }

    /// The block starts as zeros, and none of it is used twice.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        take(layout).unwrap_or_else(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        if !holds(pointer) {
            unsafe { System.dealloc(pointer, layout) }
        }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !holds(pointer) {
            return unsafe { System.realloc(pointer, layout, size) };
        }
        if size <= layout.size() {
            return pointer;
        }
        let moved = unsafe { self.alloc(Layout::from_size_align_unchecked(size, layout.align())) };
        if !moved.is_null() {
            unsafe { pointer.copy_to_nonoverlapping(moved, layout.size()) };
        }
        moved
    }
}
