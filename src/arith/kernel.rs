//! The choice of vector instructions, made at run time.
#![allow(unsafe_code)]

use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

/// An instruction set that this processor has. Every kernel gives the same bits.
///
/// Only [`Kernel::available`] makes one, which is what makes calling its instructions sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kernel(Instructions);

impl Kernel {
    /// The kernels that run here with their names, fastest first.
    pub fn available() -> Vec<(&'static str, Self)> {
        let mut kernels = vec![("portable", Self(Instructions::Portable))];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            kernels.push(("avx2", Self(Instructions::Avx2)));
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
                kernels.push(("avx512", Self(Instructions::Avx512)));
            }
        }
        kernels.reverse();
        kernels
    }

    /// The fastest kernel, unless `FLOATGB_KERNEL` names another that runs here.
    pub fn chosen() -> Self {
        static CHOSEN: LazyLock<Kernel> = LazyLock::new(|| {
            let (kernels, wanted) =
                (Kernel::available(), std::env::var("FLOATGB_KERNEL").unwrap_or_default());
            kernels.iter().find(|kernel| kernel.0 == wanted).unwrap_or(&kernels[0]).1
        });
        *CHOSEN
    }

    #[inline(always)]
    pub(super) fn instructions(self) -> Instructions {
        self.0
    }

    /// Runs `body` compiled for this instruction set. Mark it and its callees `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorized<R>(self, body: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: `available` saw these features before it made this kernel.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { with_avx512(body) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { with_avx2(body) },
            Instructions::Portable => body(),
        }
    }

    /// Like [`vectorized`](Self::vectorized) for four doubles at a time, which AVX2 already holds.
    #[inline(always)]
    pub fn in_four_lanes<R>(self, body: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: `available` saw AVX2 and FMA before it made either kernel.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 | Instructions::Avx2 => unsafe { with_avx2(body) },
            Instructions::Portable => body(),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,avx512f,avx512dq")]
fn with_avx512<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn with_avx2<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Call this after a loop over lanes. It keeps the compiler from vectorising a surrounding loop
/// instead, which takes slow gathers.
#[inline(always)]
pub(crate) fn keep_lanes_together() {
    std::hint::black_box(());
}
