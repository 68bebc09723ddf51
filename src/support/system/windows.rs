//! Windows.

use super::Resource;
use windows_sys::Win32::Foundation::{ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
use windows_sys::Win32::System::Threading::GetCurrentThreadStackLimits;

fn memory_status() -> Option<MEMORYSTATUSEX> {
    let mut status = MEMORYSTATUSEX {
        dwLength: size_of::<MEMORYSTATUSEX>() as u32,
        ..Default::default()
    };
    // SAFETY: the call writes only to `status`, whose length it has been told.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status)
}

/// The "page file" is what this process may still commit, so it includes a job's limit.
pub fn free_memory() -> Option<f64> {
    memory_status().map(|status| status.ullAvailPhys.min(status.ullAvailPageFile) as f64)
}

pub fn room(resource: Resource) -> Option<f64> {
    match resource {
        Resource::AddressSpace => memory_status().map(|status| status.ullAvailVirtual as f64),
        Resource::Data | Resource::FileSize => None,
    }
}

pub fn stack_bytes() -> usize {
    let [mut low, mut high] = [0; 2];
    // SAFETY: the call writes only to its two arguments.
    unsafe { GetCurrentThreadStackLimits(&mut low, &mut high) };
    high - low
}

pub fn lacks_sync(cause: &std::io::Error) -> bool {
    let codes = [ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED];
    cause
        .raw_os_error()
        .is_some_and(|code| codes.contains(&(code as u32)))
}

pub fn prefer_large_pages<T>(_buffer: &mut [T]) {}

pub fn stay_loaded() {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    let mut module = std::ptr::null_mut();
    // SAFETY: with these flags the "name" is any address in the module, and is not read.
    unsafe { GetModuleHandleExW(flags, stay_loaded as *const u16, &mut module) };
}
