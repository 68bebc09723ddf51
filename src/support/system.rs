//! What the operating system allows this process. These are the only `unsafe` calls outside `ffi`.

/// Something that `ulimit` can restrict.
#[derive(Clone, Copy)]
pub enum Resource {
    /// `ulimit -v`.
    AddressSpace,
    /// `ulimit -d`.
    Data,
    /// `ulimit -f`.
    FileSize,
}

/// The limit that is in force, in bytes, if there is one.
#[cfg(unix)]
pub fn limit(resource: Resource) -> Option<f64> {
    let name = match resource {
        Resource::AddressSpace => libc::RLIMIT_AS,
        Resource::Data => libc::RLIMIT_DATA,
        Resource::FileSize => libc::RLIMIT_FSIZE,
    };
    let mut limits = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: the call writes only to `limits`, and does not keep the pointer.
    let status = unsafe { libc::getrlimit(name, &mut limits) };
    (status == 0 && limits.rlim_cur != libc::RLIM_INFINITY).then_some(limits.rlim_cur as f64)
}

/// The bytes that the machine has, in use or not.
#[cfg(unix)]
pub fn physical_memory() -> Option<f64> {
    // SAFETY: the call takes no pointer, and returns -1 for a name that it does not know.
    let ask = |name| unsafe { libc::sysconf(name) };
    let pages = ask(libc::_SC_PHYS_PAGES);
    let page_size = ask(libc::_SC_PAGESIZE);
    (pages > 0 && page_size > 0).then_some(pages as f64 * page_size as f64)
}

/// Asks for large pages under a new buffer, which makes its first use several times quicker. It is
/// only advice, and the system may ignore it.
#[cfg(target_os = "linux")]
pub fn prefer_large_pages<T>(buffer: &mut [T]) {
    /// A multiple of every size of page.
    const ALIGNMENT: usize = 1 << 16;
    let start = buffer.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(ALIGNMENT);
    let length = size_of_val(buffer).saturating_sub(skipped) / ALIGNMENT * ALIGNMENT;
    // SAFETY: the range lies within the buffer, and this advice changes none of its content.
    unsafe {
        libc::madvise(
            start.wrapping_add(skipped).cast(),
            length,
            libc::MADV_HUGEPAGE,
        )
    };
}

#[cfg(not(target_os = "linux"))]
pub fn prefer_large_pages<T>(_buffer: &mut [T]) {}

#[cfg(not(unix))]
pub fn limit(_resource: Resource) -> Option<f64> {
    None
}

#[cfg(not(unix))]
pub fn physical_memory() -> Option<f64> {
    None
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::support::memory::number_after;

    #[test]
    fn agrees_with_the_files_of_the_kernel() {
        let listed = |name| number_after("/proc/self/limits", name);
        assert_eq!(limit(Resource::AddressSpace), listed("Max address space"));
        assert_eq!(limit(Resource::Data), listed("Max data size"));
        assert_eq!(limit(Resource::FileSize), listed("Max file size"));
        // A container may list less than the machine has.
        let kilobytes = number_after("/proc/meminfo", "MemTotal:").unwrap();
        assert!(physical_memory().unwrap() >= 1000.0 * kilobytes);
    }
}
