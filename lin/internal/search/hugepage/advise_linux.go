package hugepage

import (
	"syscall"
	"unsafe"
)

// Advise asks for the memory of a new array to be mapped in huge pages.
func Advise[T byte | uint64](array []T) {
	const size = 2 << 20
	memory := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), len(array)*int(unsafe.Sizeof(T(0))))
	if len(memory) >= size {
		_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // it is only advice
	}
}
