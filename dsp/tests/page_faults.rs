//! Processing touches no page that the system has yet to map.
//!
//! An allocator usually hands out pages that are mapped already, which would hide the fault. Here each
//! allocation of a renderer gets pages that nothing has touched.

#![cfg(target_os = "linux")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::io::Read;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Relaxed};

use earfield_dsp::{
    Direction, EngineKind, Form, Head, Hrtf, Model, Orientation, Renderer, Room, Settings,
};
use earfield_measure::{Ears, is_emulated, noise};

const ARENA_BYTES: usize = 1 << 30;
const PAGE_BYTES: usize = 4096;
const SOURCES: usize = 8;
const BLOCK: usize = 2048;

static ARENA: AtomicPtr<u8> = AtomicPtr::new(std::ptr::null_mut());
static USED_BYTES: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static WANTS_FRESH_PAGES: Cell<bool> = const { Cell::new(false) };
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn fresh_pages(layout: Layout) -> Option<*mut u8> {
    WANTS_FRESH_PAGES.get().then(|| {
        let (arena, bytes) = (ARENA.load(Relaxed), layout.size().next_multiple_of(PAGE_BYTES));
        let start = arena.align_offset(PAGE_BYTES) + USED_BYTES.fetch_add(bytes, Relaxed);
        let fits = start + bytes <= ARENA_BYTES && layout.align() <= PAGE_BYTES;
        if fits { arena.wrapping_add(start) } else { std::ptr::null_mut() }
    })
}

#[expect(unsafe_code, reason = "an allocator is an unsafe trait")]
// SAFETY: the arena is zero, is never freed, and gives out each of its pages once. The rest is the
// system's, with the caller's promises passed on.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        fresh_pages(layout).unwrap_or_else(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        fresh_pages(layout).unwrap_or_else(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let arena = ARENA.load(Relaxed);
        if arena.is_null() || pointer.addr().wrapping_sub(arena.addr()) >= ARENA_BYTES {
            // SAFETY: as above.
            unsafe { System.dealloc(pointer, layout) }
        }
    }
}

fn on_fresh_pages<T>(make: impl FnOnce() -> T) -> T {
    WANTS_FRESH_PAGES.set(true);
    let made = make();
    WANTS_FRESH_PAGES.set(false);
    made
}

/// The minor faults that this thread takes in `work`.
fn faults(work: impl FnOnce()) -> u64 {
    let so_far = || -> u64 {
        let mut stat = [0; 1024];
        let len = std::fs::File::open("/proc/thread-self/stat").unwrap().read(&mut stat).unwrap();
        let fields = str::from_utf8(&stat[..len]).unwrap().rsplit_once(") ").unwrap().1;
        fields.split(' ').nth(7).unwrap().parse().unwrap()
    };
    let before = so_far();
    work();
    so_far() - before
}

/// Uses everything that a renderer has, for longer than its longest delay.
fn use_everything(renderer: &mut Renderer, inputs: &[Vec<f32>], ears: &mut Ears) {
    for round in 0..60 {
        let (len, turn) = (if round < 40 { 256 } else { BLOCK }, (round / 3) as f32);
        for source in 0..SOURCES {
            renderer.set_direction(source, Direction::new(45.0 * source as f32 + turn, 10.0));
            renderer.set_distance(source, 0.3 + source as f32 + 0.01 * turn);
        }
        renderer.set_orientation(Orientation::new(turn, 0.0, 0.0));
        renderer.set_lfe(1, round > 5);
        renderer.set_diffuse_field_eq(round < 5);
        renderer.set_room((round > 2).then(|| Room::new(0.0, 30.0, 1.0)));
        renderer.process(inputs, &mut ears.left[..len], &mut ears.right[..len]);
    }
    renderer.reset();
}

#[test]
fn the_first_use_of_anything_touches_no_fresh_page() {
    if is_emulated() {
        // The emulator's own faults would be counted.
        return;
    }
    ARENA.store(vec![0_u8; ARENA_BYTES].leak().as_mut_ptr(), Relaxed);
    let mut lazy = on_fresh_pages(|| vec![0.0_f32; 1 << 21]);
    assert!(faults(|| black_box(&mut lazy).fill(1.0)) > 0, "the count notices nothing");

    let measured = Head::new(&Hrtf::built_in("kemar").unwrap(), 48_000.0).unwrap();
    let inputs: Vec<_> = (0..SOURCES).map(|seed| noise(seed as u64, BLOCK)).collect();
    let mut ears = Ears::silence(BLOCK);
    let cases = [
        (EngineKind::Convolution, Form::Parallel),
        (EngineKind::Parametric, Form::Parallel),
        (EngineKind::Parametric, Form::Chain),
        (EngineKind::ConvolutionGpu, Form::Parallel),
        (EngineKind::ParametricGpu, Form::Parallel),
    ];
    let counts = cases.map(|(engine, form)| {
        let head = measured.with_model(&Model::built_in("kemar", form).unwrap()).unwrap();
        let mut settings = Settings::new(SOURCES, BLOCK);
        settings.engine = engine;
        // The first two map the code and the stack: with the device playing, and with its fallback.
        let mut count = |is_offline| {
            settings.is_offline = is_offline;
            let mut renderer = on_fresh_pages(|| Renderer::new(&head, &settings).unwrap());
            faults(|| use_everything(&mut renderer, &inputs, &mut ears))
        };
        let [_, _, waiting, hurrying] = [true, false, true, false].map(&mut count);
        waiting + hurrying
    });
    assert_eq!(counts, [0; 5], "{cases:?}");
    assert!(ears.energy() > 0.0);
}
