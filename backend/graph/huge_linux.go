package graph

import (
	"syscall"
	"unsafe"
)

// adviseHugePages asks for an array that is read at random to be mapped in large pages. Most of the
// cost of such a read, and of the first write, is otherwise in finding its page.
func adviseHugePages[T any](array []T) {
	size := len(array) * int(unsafe.Sizeof(array[0]))
	if size < 2*hugePage {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), size)
	// It is only advice, and a kernel may refuse it.
	_ = syscall.Madvise(bytes, syscall.MADV_HUGEPAGE)
}
