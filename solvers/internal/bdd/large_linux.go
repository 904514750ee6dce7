package bdd

import (
	"syscall"
	"unsafe"
)

// large makes an array that is read at random. Huge pages spare it most misses of the address cache.
func large[T node | memo | uint32](n int) []T {
	array := make([]T, n)
	if size := n * int(unsafe.Sizeof(array[0])); size >= 2<<20 {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), size)
		skip := int(-uintptr(unsafe.Pointer(&array[0])) & uintptr(syscall.Getpagesize()-1))
		_ = syscall.Madvise(bytes[skip:], syscall.MADV_HUGEPAGE) // It is only advice.
	}
	return array
}
