//! The library as a guest in a process: its memory, its threads, and other crates' settings.
//!
//! Each test changes or measures the whole process, so it runs in one of its own.

#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

mod common;

use std::process::Command;
use std::{env, thread};

use common::families::family;
use common::system;
use floatgb::{Builder, Constant, Error, HybridCoeff, Limit, ModularCoeff, Order, Tolerance};

const MEGABYTE: u64 = 1 << 20;

/// Runs the test `name` again in a new process with `variables` set, where it is just `test`.
fn alone(name: &str, variables: &[(&str, &str)], test: impl FnOnce()) {
    const MARK: &str = "FLOATGB_TEST_ALONE";
    if env::var_os(MARK).is_some() {
        return test();
    }
    let output = Command::new(env::current_exe().unwrap())
        .args([name, "--exact", "--test-threads=1"])
        .env(MARK, "")
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("1 passed"), "{output:?}");
}

/// A run that is large enough to use threads.
fn katsura_degree(builder: &Builder) -> Result<Option<usize>, Error> {
    let domain = ModularCoeff::new(32003)?;
    Ok(builder.groebner(family("katsura-9"), Order::DegRevLex, domain)?.degree())
}

/// The basis has 17,000 coefficients of 40 kB each.
fn exhaust_memory(builder: &Builder) -> Option<Error> {
    builder.groebner(family("katsura-8"), Order::DegRevLex, HybridCoeff::with_digits(100_000)).err()
}

#[track_caller]
fn assert_out_of_memory(error: Option<Error>, bytes: u64) {
    let is_expected = matches!(error, Some(Error::Limit { limit: Limit::Memory, allowed, .. }) if allowed == bytes);
    assert!(is_expected, "{error:?}");
}

#[test]
fn a_limit_on_memory_ends_only_the_call_that_passes_it() {
    alone("a_limit_on_memory_ends_only_the_call_that_passes_it", &[], || {
        let hosts_own = std::hint::black_box(vec![1u8; 100 * MEGABYTE as usize]);
        let builder = Builder::new().limit(Limit::Memory, 30 * MEGABYTE);
        assert_out_of_memory(exhaust_memory(&builder), 30 * MEGABYTE);
        assert_eq!(katsura_degree(&builder), Ok(Some(512)));
        drop(hosts_own);
    });
}

#[test]
fn a_full_address_space_is_an_error() {
    alone("a_full_address_space_is_an_error", &[], || {
        let bytes = 100 * MEGABYTE;
        let cap = libc::rlimit64 { rlim_cur: bytes, rlim_max: bytes };
        // SAFETY: `cap` is valid for the read.
        assert_eq!(unsafe { libc::setrlimit64(libc::RLIMIT_AS, &cap) }, 0);
        let builder = Builder::new().threads(16);
        assert_out_of_memory(exhaust_memory(&builder), bytes);
        assert_eq!(katsura_degree(&builder), Ok(Some(512)));
    });
}

#[test]
fn one_thread_serves_if_no_others_can_be_started() {
    let variables = [("RUST_MIN_STACK", "200000000000000"), ("RAYON_NUM_THREADS", "2")];
    alone("one_thread_serves_if_no_others_can_be_started", &variables, || {
        assert!(thread::Builder::new().spawn(|| ()).is_err());
        for threads in [0, 3] {
            assert_eq!(katsura_degree(&Builder::new().threads(threads)), Ok(Some(512)));
        }
    });
}

#[test]
fn calls_work_after_a_fork() {
    alone("calls_work_after_a_fork", &[("RAYON_NUM_THREADS", "2")], || {
        let builders = [0, 3].map(|threads| Builder::new().threads(threads));
        let all_work = || builders.iter().all(|builder| katsura_degree(builder) == Ok(Some(512)));
        assert!(all_work());
        let mut status = -1;
        // SAFETY: the other threads are the library's, and `status` is valid for the write.
        unsafe {
            let child = libc::fork();
            if child == 0 {
                // A hang becomes a signal.
                libc::alarm(120);
                libc::_exit(i32::from(!all_work()));
            }
            libc::waitpid(child, &mut status, 0);
        }
        assert_eq!(status, 0);
    });
}

#[test]
fn rayons_global_pool_is_left_to_the_caller() {
    alone("rayons_global_pool_is_left_to_the_caller", &[("RAYON_NUM_THREADS", "3")], || {
        let threads = || std::fs::read_dir("/proc/self/task").unwrap().count();
        let before = threads();
        assert_eq!(katsura_degree(&Builder::new()), Ok(Some(512)));
        assert_eq!(threads(), before + 2);
        rayon::ThreadPoolBuilder::new().build_global().unwrap();
    });
}

#[test]
fn faers_global_parallelism_is_never_read() {
    alone("faers_global_parallelism_is_never_read", &[], || {
        // To read it now panics.
        faer::disable_global_parallelism();
        assert_eq!(floatgb::solve(family("katsura-5")).unwrap().len(), 32);
        assert_eq!(floatgb::solve(system("x^5 - I*y - 1; y^5 - x - 2")).unwrap().len(), 25);
        let noisy = system(include_str!("gcd_examples/multivariate-noisy.poly"));
        let found = Builder::new().tolerance(Tolerance::Auto).gcd(noisy).unwrap();
        assert_eq!(found.gcd().degree(), 10);
    });
}

#[test]
#[cfg(target_env = "gnu")]
fn a_thread_that_ends_leaves_no_cache_behind() {
    alone("a_thread_that_ends_leaves_no_cache_behind", &[], || {
        const DIGITS: u32 = 20_000;
        let in_use_after = |threads: usize| {
            for _ in 0..threads {
                thread::spawn(|| Constant::pi().to_complex(DIGITS).map(drop))
                    .join()
                    .unwrap()
                    .unwrap();
            }
            // SAFETY: it only reads the allocator's counts.
            unsafe { libc::mallinfo() }.uordblks
        };
        let before = in_use_after(1);
        let one_pi = DIGITS as i32 * 2 / 5;
        assert!(in_use_after(20) - before < one_pi);
    });
}
