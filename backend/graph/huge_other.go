//go:build !linux

package graph

func adviseHugePages[T any]([]T) {}
