/* Rust's standard library takes its random numbers from this DLL of Windows 10, which Wine lacks in Debian 12. */
#include <windows.h>
/* It needs the types of the first. */
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) { return RtlGenRandom(bytes, (ULONG)count); }
